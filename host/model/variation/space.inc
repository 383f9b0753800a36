/* Variations that make depth, or that see it. */

/* These change only the depth. With a prefix they leave the place in the plane alone. */
#define DEPTH_ONLY(contribution) "new_depth = w*" contribution "; when(prefixed, z, none)"

/*
 * The point as the quaternion x + yi + depth j, which lies in a complex plane of its own. There it
 * is q. The value is a number of that plane, which is taken back into space.
 */
#define OF_QUATERNION(value)                                                                       \
    "across = hypot(y, depth); q = x + I*across; t = " value ";"                                   \
    "k = im(t)/across; new_depth = k*depth; re(t) + I*k*y"

    {"linear3D", "", "new_depth = depth; z"},
    {"flatten", "", "new_depth = none; z", WEIGHT_INSIDE | AFTER_SUM},
    {"zscale", "", DEPTH_ONLY("depth"), WEIGHT_INSIDE},
    {"zscale_wf", "ztranslate", DEPTH_ONLY("depth + _ztranslate"), WEIGHT_INSIDE},
    {"zcone", "", DEPTH_ONLY("r"), WEIGHT_INSIDE},
    {"zblur", "", DEPTH_ONLY("g"), WEIGHT_INSIDE},
    {"ztranslate", "", "new_depth = w; none", WEIGHT_INSIDE | ADDED},
    {"rotate_x", "",
     "p = (depth + I*y)*cis(pi*w/2); new_depth = re(p); x + I*im(p)", WEIGHT_INSIDE},
    {"rotate_y", "",
     "p = (x + I*depth)*cis(pi*w/2); new_depth = im(p); re(p) + I*y", WEIGHT_INSIDE},
    {"rotate_z", "", "new_depth = depth; z*cis(-pi*w/2)", WEIGHT_INSIDE},
    {"hemisphere", "", "s = sqrt(r2 + 1); new_depth = 1/s; z/s"},
    {"bubble_wf", "", "k = 4/(r2 + 4); new_depth = sgn(u < 0.5)*(1 - 2*k); k*z"},
    {"cylinder_apo", "", "new_depth = cos(x); sin(x) + I*y"},
    {"spherical3D", "", "new_depth = depth/rho2; z/rho2"},
    {"spherical3D_wf", "invert exponent=2",
     "k = sgn(a == 0)*rho2^(-b/2); new_depth = k*depth; k*z"},
    {"julia3D", "power=2",
     "t = depth*(1/abs(a)); m = (r2 + t^2)^((1/a - 1)/2); new_depth = m*t;"
     "m*r*cis(theta*(1/a) + some_turns(a))"},
    {"julia3Dz", "power=2",
     "m = r2^(0.5/a); new_depth = depth*m/(r*abs(a)); m*cis(theta*(1/a) + some_turns(a))"},
    {"julian3Dx", "power=2 dist=1 a=1 b c d=1 e f",
     "t = when(JW, x, depth)*(1/abs(_power)); m = (r2 + t^2)^((_dist/_power - 1)/2); new_depth = m*t;"
     "m*r*cis(atan2(_c*x + _d*y + _f, _a*x + _b*y + _e)*(1/_power) + some_turns(_power))"},
    /* The post_curl3D of Apophysis and JWildfire weighs its parameters, and not its result. */
    {"curl3D", "cx cy cz",
     "inner = when(post*(APO + JW), w, 1); K = inner*(a - I*b); Kz = inner*c;"
     "k = when(post*(APO + JW), 1, w)/(1 + 2*(re(z*conj(K)) + Kz*depth) + rho2*(norm(K) + Kz^2));"
     "new_depth = k*(depth + rho2*Kz); k*(z + rho2*when(JW9*post, conj(K), K))", WEIGHT_INSIDE},
    {"blob3D", "low high=1 waves=1",
     "s = sin(c*phi); k = a + (b - a)/2*(1 + s); new_depth = k*r*s; k*z"},
    {"linearT3D", "powX=1 powY=1 powZ=1",
     "h(t, p) = sgn(t >= 0)*abs(t)^p; new_depth = h(depth, c); h(x, a) + I*h(y, b)"},
    {"splits3D", "x y z",
     "h(t, gap) = t + gap*sgn(t >= 0); new_depth = h(depth, c); h(x, a) + I*h(y, b)"},
    {"bubble2", "x=1 y=1 z",
     "k = 4/(rho2 + 4); new_depth = depth + c*sgn(depth >= 0) + c*k*depth; k*(a*x + I*b*y)"},
    {"butterfly3D", "",
     "k = 4*sqrt(abs(x*y)/(3*pi*(x^2 + 4*y^2 + eps))); new_depth = k*r*abs(y)*0.5; k*(x + 2*I*y)"},
    {"poincare3D", "r a b",
     "K = -a*cos(pi*c/2)*cis(-pi*b/2); Kz = -a*sin(pi*c/2); dot = 2*(re(z*conj(K)) + Kz*depth);"
     "k = 1/(rho2*a^2 - dot + 1); along = dot - rho2 - 1;"
     "new_depth = k*((1 - a^2)*depth + along*Kz); k*((1 - a^2)*z + along*K)"},
    {"foci_3D", "",
     "t = if(depth == 0, theta, depth); k = 1/(cosh(x) - cos(y)*cos(t));"
     "new_depth = k*sin(t); k*(sinh(x) + I*sin(y))"},
    {"taurus", "r=3 n=5 inv=1.5 sor=1",
     "new_depth = w*d*cos(y) + when(FR + JW9, 1, w)*(1 - d)*y;"
     "w*(a*c + a*(1 - c)*cos(b*x) + sin(y))*cis(x)",
     WEIGHT_INSIDE},
    {"depth", "power=1",
     "k = abs(depth)^a; kept = when(JW*post, 1, none);"
     "new_depth = kept*depth + w*(entry_depth + k*depth); kept*z + w*(entry + k*z)", WEIGHT_INSIDE},
    {"affine3D",
     "scaleX=1 scaleY=1 scaleZ=1 shearXY shearXZ shearYX shearYZ shearZX shearZY "
     "rotateX rotateY rotateZ translateX translateY translateZ",
     "X = _scaleX*x; Y = _scaleY*y; Z = _scaleZ*depth; turn(degrees) = cis(pi/180*degrees);"
     "yz = (Y + _shearYX*X + _shearYZ*Z + I*(Z + _shearZX*X + _shearZY*Y))*turn(_rotateX);"
     "zx = (im(yz) + I*(X + _shearXY*Y + _shearXZ*Z))*turn(_rotateY);"
     "new_depth = re(zx) + _translateZ;"
     "(im(zx) + I*re(yz))*turn(_rotateZ) + _translateX + I*_translateY"},
    /* These divide by the norm of the point, where the true functions have another divisor. */
    {"estiq", "", OF_QUATERNION("exp(q)")},
    {"secq", "", OF_QUATERNION("conj(cos(q))/rho2")},
    {"cschq", "", OF_QUATERNION("conj(sinh(q))/rho2")},
    {"cotq", "", OF_QUATERNION("conj(sin(q))*cos(q)/rho2")},
    {"tanhq", "", OF_QUATERNION("sinh(q)*conj(cosh(q))/rho2")},
    {"sph3D", "x=1 y=1 z=1",
     "k = 1/((a*x)^2 + (b*y)^2 + (when(FR, c, a)*depth)^2 + 1e-29); new_depth = k*depth; k*z"},
    {"blade3D", "",
     "t = w*r*u; new_depth = w*y*(sin(t) - cos(t)); w*x*(cos(t) + sin(t) + I*(cos(t) - sin(t)))",
     WEIGHT_INSIDE},
    {"cone", "radius1=0.5 radius2=1 size1=0.5 size2=2 ywave=1 xwave=1 height=1 warp=1 weight=2",
     "k = d/sqrt(_warp*x^2 + y^2 + c); t = a*phi + pi*b*trunc(_weight*u); new_depth = k*_height;"
     "k*(cos(f*t) + I*sin(e*t))"},
    {"dinis_surface_wf", "a=0.8 b=0.2",
     "new_depth = -a*(cos(y) + log(tan(y*0.5))) - b*x; a*sin(y)*cis(x)"},
    {"whitney_umbrella", "", "new_depth = y^2; x*y + I*x"},
    {"ennepers2", "a=1 b=0.3333 c=0.075",
     "t = (a*x)^2 - (b*y)^2; h(p, size) = p*(size^2 - t/r2 - c*sqrt(abs(p)));"
     "new_depth = 0.5*t/r; h(x, a) + I*h(y, b)"},
    {"ho", "xpow=3 ypow=3 zpow=3",
     "h(t, p) = t^p + t*p; new_depth = h(sin(y), c);"
     "h(cos(x)*cos(y), a) + 0.25*atan2(y^2, depth^2) +"
     "  I*(h(sin(x)*cos(y), b) + 0.25*atan2(x^2, depth^2))"},
    {"inflateZ_3", "", DEPTH_ONLY("0.2*(pi - theta)*cos(3*theta + y - x)"), WEIGHT_INSIDE},
    {"loonie_3D", "",
     "t = if(depth == 0, theta, depth); n = r2 + t^2; k = w*if(n < w^2, sqrt(w^2/n - 1), 1);"
     "new_depth = 0.5*k*t; k*z",
     WEIGHT_INSIDE},
    {"octagon", "x y z",
     "first = w/(x^4 + y^4 + 2*depth^2 + 1e-8);"
     "second = w/(abs(x) + abs(y) + 2*sqrt(depth) + 1e-8);"
     "k(otherwise) = if(first < 2, first, otherwise) + if(first >= 0, second, otherwise) + w;"
     "new_depth = k(w*preserved)*depth + w*c*sgn(depth >= 0);"
     "k(w)*z + w*(a*sgn(x >= 0) + I*b*sgn(y >= 0))",
     WEIGHT_INSIDE},
    {"petal3D_apo", "width=1 Zshape=0.25 scale1=0.25 scale2=0.25 style",
     "p = w*cos(x)*cos(y)^3*(cos(x)^3 + I*a*sin(x)^3);"
     "bow = 0.5*(max(abs(c) - 1, 0)*x - sin(pi*c*x)); share = min(2*e^2, 1);"
     "new_depth = w*b*((1 - share)*(bow + sin(abs(pi*d*y))) +"
     "  sign(e)*share*(bow + 0.5*d*im(p))); p",
     WEIGHT_INSIDE},
    {"popcorn2_3D", "x=0.1 y=0.1 z=0.1 c=3",
     "k = w*min(abs(w), 1)*sin(tan(_c));"
     "new_depth = if(sum_depth == 0, k*theta, 0) + k*_z*if(depth == 0, k*theta, depth);"
     "0.5*w*(z + a*sin(tan(_c*y)) + I*b*sin(tan(_c*x)))",
     WEIGHT_INSIDE},
    {"disc3d", "pi=3.141592653589793",
     "k = phi*(1/a); new_depth = k*r*cos(depth); k*dir(a*r)", ADDED},
    /* Sends the sum so far, blended with the point, to a random corner of a cube. */
    {"cubic3D", "xpand=0.25 style",
     "fill = 0.5*when(abs(a) <= 1, a, sqrt(a)); ease = when(abs(w) <= 0.5, 2*w, 1);"
     "style = when(abs(b) <= 1, b, sign(b)*(0.75 + 0.25*abs(b))); styled(t) = 1 - style*(1 - t);"
     "kx = styled(cos(atan2(x, depth))); ky = styled(sin(atan2(y, depth)));"
     "h(t, so_far, k, side) = ease*k*(fill*t - (1 - fill)*so_far) + w/2*sgn(side < 0.5);"
     "new_depth = h(depth, sum_depth, styled((kx + ky)*(0.5*max(style, 1))), xi);"
     "h(x, re(sum), kx, u) + I*h(y, im(sum), ky, v)",
     WEIGHT_INSIDE},
    /* bubble, with stripes and holes cut out of it. With modus_blur, what is cut moves aside. */
    {"bubbleT3D",
     "number_of_stripes ratio_of_stripes=1 angle_of_hole exponent_z=1 symmetry_z modus_blur",
     "half = pi/a; width = clamp(b, 0.01, 1.99)*half; t = mod(phi, 2*half);"
     "aside = z*cis(when(b == 1, half, t - (t - width)*(width/(2*half - width))));"
     "k = 4/(r2 + 4); p = k*when(a > 0, if(t > width, when(f, aside, 0), z), z);"
     "pz = if(norm(p), 2*k^d - 1, 0);"
     "up = if(norm(p), pi - when(d <= 2, acos(clamp(pz/(norm(p) + pz^2), -1, 1)),"
     "                           atan2(norm(p)^2, pz)), 0);"
     "inverse = and(c < 0, not(e)); hole = pi/360*when(e, min(abs(c), 179.9), abs(c));"
     "top = up > pi - hole; cut = when(c, when(inverse, up < hole, or(top, and(e, up < hole))), 0);"
     "to = when(inverse, pi - up*(hole/(pi - hole)), when(e,"
     "  if(top, hole + (pi - up)*(pi/hole - 2), pi - hole - up*(pi/hole - 2)),"
     "  (pi - up)*(pi/hole - 1)));"
     "moves = and(f, d == 1); new_depth = if(cut, when(moves, pz*cos(to)/cos(up), 0), pz);"
     "if(cut, when(moves, p*sin(to)/sin(up), 0), p)"},
