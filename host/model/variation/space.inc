/* Variations that make depth, or that see it. */

/* These change only the depth. With a prefix they leave the place in the plane alone. */
#define DEPTH_ONLY(contribution) "new_depth = w*" contribution "; when(prefixed, z, none)"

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
     "new_depth = k*(depth + rho2*Kz); k*(z + rho2*K)", WEIGHT_INSIDE},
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
     "new_depth = w*d*cos(y) + when(FR, 1, w)*(1 - d)*y;"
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
