/* Variations that bend the plane, and curves that are drawn on it. */

/* julian, taken at the point p. */
#define JULIAN "julian(p) = norm(p)^(_dist/_power/2)*cis(arg(p)*(1/_power) + some_turns(_power));"

/* The inversion in a circle that the GlynnSim variations apply to some of the points. */
#define GLYNN_INVERSION                                                                            \
    "inverted = if(draw <= _contrast*(_radius/r)^abs(exponent), z*(_radius^2/r2), z);"

/* A curve of the rose family, of which the share `filled` is drawn as an area. */
#define FILLED "k = if(u < _filled, v, 1);"

/* A point's bipolar coordinates tau and sigma, and the point that has the coordinates t and s. */
#define BIPOLAR                                                                                    \
    "tau = 0.5*log(norm(z + 1)/norm(z - 1)); sigma = pi - atan2(y, 1 + x) - atan2(y, 1 - x);"      \
    "point(t, s) = (sinh(t) + I*sin(s))/(2*(sinh(t*0.5)^2 + sin(s*0.5)^2));"

/* Turns the angle t >= 0 within its sector. Neighbouring sectors turn opposite ways. */
#define COLLIDE                                                                                    \
    "collide(t) = (sector = pi/_num; k = trunc(t*(1/sector));"                                     \
    "k*sector + rem(t + sgn(frac(k*0.5) == 0)*_a*sector, sector));"

/* Binet's formula for the Fibonacci numbers, with the sizes of its two terms raised to a power. */
#define BINET                                                                                      \
    "L = log((1 + sqrt(5))/2); term(p) = exp(power*re(p))*cis(im(p));"                             \
    "(term(L*z) - term(-(L + I*pi)*z))*(size/sqrt(5))"

/* A function's factors of x and y each get a frequency of their own. */
#define DETUNED "x1=1 x2=1 y1=1 y2=1"

    {"glynnia", "",
     "s = sqrt(r + x); (if(r > 1, s, -s) + I*if(u <= 0.5, y, -y)/s)/(sqrt(2)*if(u <= 0.5, r, 1))"},
    {"GlynnSim1", "radius=1 radius1=0.1 phi1 thickness=0.1 contrast=1.5 pow=0.5",
     "exponent = when(FR, clamp(_pow, 0, 1), _pow);" GLYNN_INVERSION
     "n = _radius*cis(pi*_phi1/180);"
     "ring = n + _radius1*(_thickness + (1 - _thickness)*v)*cis(2*pi*xi);"
     "if(or(r < _radius, norm(inverted - n) < _radius1^2), ring, inverted)"},
    {"GlynnSim2", "radius=1 thickness=0.1 contrast=0.5 pow=1.5 phi1 phi2=360",
     "exponent = _pow;" GLYNN_INVERSION
     "if(r < a, (a + b - u*(b*(2*a + b)/(a + b)))*cis(pi/180*(_phi1 + (_phi2 - _phi1)*v)),"
     "   inverted)"},
    {"GlynnSim3", "radius=1 thickness=0.1 thickness2=0.1 contrast=0.5 pow=1.5",
     "exponent = _pow;" GLYNN_INVERSION "outer = a + b; inner = a^2/outer;"
     "if(r < outer, if(u < outer/(outer + inner), outer, inner)*cis(2*pi*v), inverted)"},
    {"yin_yang", "radius=0.5 ang1 ang2 dual_t=1 outside",
     "second = and(_dual_t == 1, u > 0.5); m = if(second, 1 - _radius, _radius);"
     "p = z*if(second, cis(pi*_ang2), cis(pi*_ang1)); chord = sqrt(max(1 - im(p)^2, eps));"
     "t = 2*chord - 1; s = (m - 1)*(1 - re(p)/chord)*0.5;"
     "inside = if(im(p) <= 0, m + (1 - m)*p, s + (1 + s)*(t + I*sqrt(max(1 - t^2, 0))));"
     "if(r2 >= 1, z*(_outside == 1), -sgn(second)*inside)"},
    {"epispiral", "n=6 thickness holes=1",
     "k = when(or(APO, _thickness), _thickness*u, 1); (k/cos(_n*theta) - _holes)*z/r"},
    {"epispiral_wf", "waves=4", "z/(2*r*cos(a*phi))"},
    {"cloverleaf_wf", "filled=0.85", FILLED "k*(sin(2*phi) + sin(6*phi)*0.25)*z/r"},
    {"rose_wf", "amp=0.5 waves=4 filled", FILLED "k*a*cos(b*phi)*z/r"},
    {"cannabiscurve_wf", "filled=0.85",
     FILLED "k*(1 + 0.9*cos(8*phi))*(1 + 0.1*cos(24*phi))*(0.9 + 0.1*cos(200*phi))*"
     "(1 + sin(phi))*(y - I*x)/r"},
    {"heart_wf", "scale_x=1 shift_t scale_r_left=1 scale_r_right=1 scale_t=1",
     "t = min(60, 60/pi*if(phi < 0, c, d)*abs(phi) - b); s = 400 + 40*t - t^2; turn = pi/180*t;"
     "r*0.001*(a*sgn(phi >= 0)*(s + 800)*sin(turn) - I*s*cos(turn))"},
    {"xheart", "angle ratio",
     "p = cis(pi*(2 + a)/8)*(4*x + I*(6 + 2*b)*y)/(r2 + 4); if(re(p) > 0, p, conj(p))"},
    {"linearT", "powX=1 powY=1", "h(t, p) = sgn(t >= 0)*abs(t)^p; h(x, a) + I*h(y, b)"},
    {"unpolar", "", "exp(y)*dir(x)*(0.5/pi)"},
    {"twoface", "", "z*if(x > 0, 1/r2, 1)"},
    {"cylinder2", "", "x/sqrt(x^2 + 1) + I*y"},
    {"acosech", "", "s = 1/z; t = log(s + sqrt(s^2 - 1)); sgn(u < 0.5)*(2/pi)*(im(t) + I*re(t))"},
    {"acosh", "", "sgn(u < 0.5)*(2/pi)*log(z + sqrt(z^2 - 1))"},
    {"Juliac", "re=2 im=1 dist=1",
     "n = when(JW9, abs(a), a); exp((1/a + I*b/100)*(c*0.5*log(r2) + I*(theta + n*any_turns(n))))"},
    {"juliaq", "power=3 divisor=2", "r2^(b/a/2)*cis(b/a*theta + any_turns(a))"},
    {"julian2", "power=2 dist=1 a=1 b c d=1 e f",
     JULIAN "julian(_a*x + _b*y + _e + I*(_c*x + _d*y + _f))"},
    {"eJulia", "power=2",
     "n = when(a > 0, z, z/r2); m = max((abs(n + 1) + abs(n - 1))*0.5, 1); s = acosh(m)*(1/a);"
     "t = (sgn(y >= 0)*acos(clamp(re(n)/m, -1, 1)) + 2*pi*floor(u*a))*(1/a);"
     "cosh(s)*cos(t) + I*sinh(s)*sin(t)"},
    {"pow_block", "numerator=3 denominator=2 root=1 correctn=1 correctd=1",
     "r2^(a*e/(b*d)/2)*cis(a/b*(theta + 2*pi*c*floor(u*b)))"},
    {"bTransform", "rotate power=1 move split",
     "n = max(b, 1); t = log(norm(z + 1)/norm(z - 1))*(0.5/n) + c + d*sgn(x >= 0);"
     "s = (pi - atan2(y, 1 + x) - atan2(y, 1 - x) + a + 2*pi*floor(u*n))*(1/n);"
     "(sinh(t) + I*sin(s))/(2*(sinh(t*0.5)^2 + sin(s*0.5)^2))"},
    {"bSwirl", "in out", BIPOLAR "point(tau, sigma + _out*tau + _in/tau)"},
    {"bMod", "radius=1 distance",
     BIPOLAR "point(if(abs(tau) < a, rem(tau + a + a*b, 2*a) - a, tau), sigma)"},
    {"phoenix_julia", "power=2 dist=1 x_distort=-0.5 y_distort",
     "r2^(b/a/2)*cis(b/a*atan2((1 + d)*y, (1 + c)*x) + any_turns(a))"},
    /* circlize bends squares about the origin into circles, and squarize bends them back. */
    {"circlize", "hole",
     "wide = abs(x) >= abs(y); side = if(wide, x, y);"
     "(4/pi*w*side + a*sgn(side >= 0))*cis(pi/4*if(wide, y/x, 2 - x/y))",
     WEIGHT_INSIDE},
    {"squarize", "",
     "t = theta*(4/pi); r*(clamp(2 - abs(t), -1, 1) + I*sign(t)*min(2 - abs(abs(t) - 2), 1))"},
    {"spiralwing", "", "cis(x^2)*(sin(y^2)/(r2 + eps))"},
    {"flipcircle", "", "w*(x + I*y*sgn(r2 > w^2))", WEIGHT_INSIDE},
    {"loonie3", "", "t = (w*x/r2)^2; w*z*if(and(x > 0, t > 1), sqrt(max(t - 1, 0)), 1)",
     WEIGHT_INSIDE},
    {"target", "even odd size=1",
     "t = rem(abs(log(r)) + (r < 1)*(c/2), c); z*if(t < c/2, cis(a), cis(b))", WEIGHT_INSIDE},
    /* JWildfire takes 45 to be radians. */
    {"Kaleidoscope", "pull rotate=1 line_up=1 x y",
     "t = when(JW, 45, pi/4); k = _rotate*cos(t); s = sin(t);"
     "k*x - s*y + _line_up + _x +"
     "  I*(k*y + s*x + if(y > 0, _pull + _line_up + _y, -_pull - _line_up))",
     WEIGHT_INSIDE},
    {"fdisc", "ashift=1 rshift=1 xshift yshift term1=1 term2 term3 term4",
     "t = 2*pi/(r + a); s = (theta*(1/pi) + b)*0.5;"
     "h(p, q) = w*s*q*(_term1 + p*_term2) + p*(w*s*_term3 + _term4);"
     "h(x, cos(t + c)) + I*h(y, sin(t + d))", WEIGHT_INSIDE},
    {"wdisc", "", "t = pi/(r + 1); cis(if(theta > 0, pi - t, t))*theta*(1/pi)"},
    {"idisc", "", "cis(pi/(r + 1))*theta*(1/pi)"},
    {"barycentroid", "a=1 b c d=1",
     "h(t, p) = sign(t)*hypot(t, p); k = 1/(a*d - b*c);"
     "h(k*(d*x - c*y), x) + I*h(k*(a*y - b*x), y)"},
    /* Inversion in a curve whose radius is a blend of four shapes. */
    {"y",
     "hypergon=1 hypergon_n=4 hypergon_r=1 star star_n=5 star_slope=2 lituus lituus_a=1 "
     "super super_m=1 super_n1=1 super_n2=1 super_n3=1",
     "from_middle(n) = abs(mod(abs(theta), 2*pi/n) - pi/n); shape(k, radius) = when(k, k*radius, 0);"
     "far = hypot(1, _hypergon_r); secant = 1/cos(from_middle(_hypergon_n));"
     "t = from_middle(_star_n); m = _super_m/4*theta;"
     "R = shape(_hypergon, if(secant < far, (far - sqrt(far^2 - secant^2))/secant, 1)) +"
     "  shape(_star, abs(sin(_star_slope)/sin(t + _star_slope))) +"
     "  shape(_lituus, (theta*(1/pi) + 1)^-_lituus_a) +"
     "  shape(_super, (abs(cos(m))^_super_n2 + abs(sin(m))^_super_n3)^(-1/(_super_n1 + eps)));"
     "R^2*z/r2"},
    {"coth_spiral", "a=4", "t = 2*pi*(u - 0.5); (I*sin(a*t) - sinh(t))/(cos(a*t) - cosh(t))"},
    {"swirl3", "shift=0.5", "z*cis(a*0.5*log(r2))"},
    {"murl", "c power=2",
     "n = when(FR, max(b, 2), b); k = when(n == 1, a, a/(n - 1)); (1 + k)*z/(1 + k*z^n)"},
    {"mcarpet", "x y twist tilt", "4*(a*x + I*b*y)/(r2 + 4) + 1 - c*x^2 + y + I*d*x"},
    {"roundspher", "", "w^2*z/(1 + 4/pi^2*r2)", WEIGHT_INSIDE},
    {"mirror_x", "", "clear = 1; new_depth = depth; x*sgn(u < 0.5) + I*y", WEIGHT_INSIDE},
    {"mirror_y", "", "clear = 1; new_depth = depth; x + I*y*sgn(u < 0.5)", WEIGHT_INSIDE},
    {"acoth", "", "t = atanh(1/z); (2/pi)*(im(t) + I*re(t))"},
    {"bi_linear", "", "y + I*x"},
    {"flipy", "", "x + I*y*sgn(x <= 0)"},
    {"shift", "shift_x shift_y angle", "z + conj((a + I*b)*cis(pi/180*c))"},
    {"asteria", "alpha",
     "p = w*z; inside = norm(p) < 1; near = (abs(re(p)) - 1)^2 + (abs(im(p)) - 1)^2 < 1;"
     "q = p*cis(pi*a); Y = im(q); X = re(q)/sqrt(1 - Y^2)*(1 - sqrt(1 - (1 - abs(Y))^2));"
     "if(if(inside*near, u > 0.35, not(inside)), p, (X + I*Y)*cis(-pi*a))",
     WEIGHT_INSIDE},
    {"bCollide", "num=1 a", BIPOLAR COLLIDE "point(tau, collide(sigma))"},
    {"collideoscope", "a=0.2 num=1", COLLIDE "r*cis(sgn(theta >= 0)*collide(abs(theta)))"},
    {"cardioid", "a=1", "sqrt(r2 + sin(a*theta) + 1)*cis(theta)"},
    {"eScale", "scale=1 angle",
     "m = max((abs(z + 1) + abs(z - 1))*0.5, 1); s = a*acosh(m);"
     "t = rem(a*(sgn(y >= 0)*acos(clamp(x/m, -1, 1)) + pi + b), 2*pi*a) - b - a*pi;"
     "cosh(s)*cos(t) + I*sinh(s)*sin(t)"},
    {"eclipse", "shift",
     "moved = x + a*w; inside = and(abs(y) <= w, r2 <= w^2);"
     "w*(if(inside, if(moved^2 + y^2 >= w^2, -x, moved), x) + I*y)",
     WEIGHT_INSIDE},
    {"fibonacci", "", "size = 1; power = 1;" BINET},
    {"fibonacci2", "sc=1 sc2=1", "size = a; power = b;" BINET},
    {"funnel", "effect=8", "h(t) = tanh(t)*(1/cos(t) + a*pi); h(x) + I*h(y)"},
    {"invsquircular", "",
     "s = sqrt((r2 - sqrt(r2*(w^2*r2 - 4*(x*y)^2)*(1/w)))*0.5); when(w == 0, none, s/x + I*s/y)",
     WEIGHT_INSIDE},
    {"joukowski", "P1=2.5 P2 inverse",
     "n = 0.2*I - b; root = sqrt(z^2*0.25 - a^2); middle = z*0.5 - n;"
     "when(_inverse, middle + sgn(re(middle*conj(root)) > 0)*root, z + n + a^2/(z + n))"},
    {"layered_spiral", "radius=1", "a*x*cis(r2)"},
    /* Turns what lies in a polygon of n sides. Corners that then stick out are folded back in. */
    {"lazyjess", "n=4 spin=3.141592653589793 space corner=1",
     "n = max(_n, 2); slice = 2*pi/n;"
     "inside(p) = when(n == 2, abs(re(p)) < w,"
     "  abs(p)*sin(mod(arg(p) + slice/2, slice) + pi/2 - slice/2) < w*sqrt(2)*cos(slice/2));"
     "turned = w*z*cis(_spin); folded = when(n == 2, 1, abs(w))*w*z*cis((_corner - 1)*slice);"
     "if(inside(z), if(inside(turned), turned, conj(folded)), w*z*(1 + _space/r))",
     WEIGHT_INSIDE},
    {"loonie2", "sides=4 star circle",
     "reach = -1e30; for k < clamp(_sides, 1, 50) {"
     "  p = z*cis(2*pi*k/_sides); reach = max(reach, re(p)*cos(pi/2*b) - abs(im(p))*sin(pi/2*b));"
     "}"
     "reach = reach*cos(pi/2*c) + r*sin(pi/2*c); t = w^2/reach^2;"
     "w*z*if(when(_sides > 2, 0, reach < 0), 1/sqrt(t - 1), if(t > 1, sqrt(max(t - 1, 0)), 1))",
     WEIGHT_INSIDE},
    {"npolar", "parity n=1",
     "n = when(b, b, 1); odd = mod(a, 2); p = when(odd, z, w/pi*(phi + I*0.5*log(r2)));"
     "q = w*norm(p)^(0.5/n)*cis(arg(p)*(1/n) + some_turns(n));"
     "when(odd, a*q, w/pi*(0.5*log(norm(q)) + I*atan2(re(q), im(q))))",
     WEIGHT_INSIDE},
    {"petal", "", "cos(x)*cos(y)^3*(cos(x)^3 + I*sin(x)^3)"},
    {"pTransform", "rotate power=1 move split use_log=1",
     "t = when(_use_log, 0.5*log(r2), r)*(1/b) + c + d*sgn(x >= 0);"
     "when(_use_log, exp(t), t)*cis(theta + a)"},
    {"rays1", "", "clear = JW; w*(1/tan(r) + w*(2/pi)^2)*r2*(1/x + I/y)", WEIGHT_INSIDE},
    {"rays2", "", "clear = JW; 0.1/cos(r2*tan(1/r2))*r2*(1/x + I/y)"},
    {"cos2_bs", DETUNED, "cos(b*x)*cosh(d*y) - I*sin(a*x)*sinh(c*y)"},
    {"sec2_bs", DETUNED, "(cos(b*x)*cosh(d*y) + I*sin(a*x)*sinh(c*y))/(cos(x)^2 + sinh(y)^2)"},
    {"exp2_bs", "x1=1 y1=1 y2=1", "exp(a*x)*(cos(c*y) + I*sin(b*y))"},
    {"sigmoid", "shiftx=1 shifty=1",
     "h(t, s) = (gentle = and(abs(s) < 1, s != 0);"
     "  2*sgn(or(s >= 0, not(gentle)))/(1 + exp(-5*when(gentle, 1/s, s)*t)) - 1);"
     "abs(w)*(h(x, a) + I*h(y, b))",
     WEIGHT_INSIDE},
    {"sphericalN", "power=3 dist=1", "r2^(-b/2)*cis(theta + 2*pi/floor(a)*floor(a*u))"},
    {"stwin", "distort=1 offset_xy offset_x2 offset_y2",
     "p = 0.05*w*z; X = re(p)^2 + 1e-4*c; Y = im(p)^2 + 1e-4*d;"
     "w*z + (1 + I)*sin(2*pi*a*(re(p) + im(p) + 0.1*b))*(X - Y)/if(X + Y == 0, 1, X + Y)",
     WEIGHT_INSIDE},
    {"tancos", "", "t = r2 + 1e-8; 2*(x*tanh(t) + I*y*cos(t))/t"},
    {"target_sp", "twist n_of_sp=1 size=1 tightness=0.5",
     "t = d*0.5*log(r2) + b*(theta*(1/pi) + 1);"
     "z*cis(pi*a)*sgn(rem(abs(t) + (t < 0)*(c/2), c) < c/2)",
     WEIGHT_INSIDE},
