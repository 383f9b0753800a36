/* Variations that scatter the point, or that draw a shape at random whatever the point is. */

/* The strength D of a blur that grows with the distance T; and the random numbers q1 to q4. */
#define FALLOFF                                                                                    \
    "D = max(strength/25*(when(inverted, max(1 - T, 0), T) - sharp), 0);"                          \
    "q1 = draw - middle; q2 = draw - middle; q3 = draw - middle; q4 = draw - middle;"

/* The kinds of falloff, each as a function that gives the plane's part or the depth. */
#define FALLOFF_KINDS                                                                              \
    "box(deep) = when(deep, depth + D*Kz*q3, z + D*(Kx*q1 + I*Ky*q2));"                            \
    "radius = sqrt(rho2) + D*Kx*q1; latitude = atan2(depth, r) + D*Kz*q3;"                         \
    "polar(deep) = when(deep, radius*sin(latitude), radius*cos(latitude)*cis(theta + D*Ky*q2));"   \
    "s = 2*pi*D*q2; t = pi*D*q3;"                                                                  \
    "ball(deep) = when(deep, depth + D*q1*Kz*sin(s), z + D*q1*cos(s)*(Kx*cos(t) + I*Ky*sin(t)));"  \
    "color = abs(rem(color + Kc*D*q4, 1));"

/* A uniform point in a star with _power tips at radius 1, and notches at the radius _range. */
#define STAR                                                                                       \
    "notch = _range*cis(pi/_power); side = trunc(2*_power*u); along = 2*_power*u - side;"          \
    "rim = abs(1 - along*abs(1 - re(notch))) + I*sgn(frac(side*0.5) == 0)*along*im(notch);"        \
    "spot = -I*sqrt(v)*rim*cis(2*pi/_power*floor(side*0.5));"
#define GAUSSIAN_SPOT "spot = sqrt(-2*log(v))*cis(2*pi*u);"
#define SINE_SPOT "spot = acos(clamp(2*v^_power - 1, -1, 1))*(1/pi)*cis(2*pi*u);"

/* The depth_ blurs imitate a lens: they add a spot that grows outside a circle, or an ellipse. */
#define OUTSIDE_CIRCLE "z + _blur/10*max(r - _radius, 0)*spot"
#define ELLIPSE_PARAMETERS "blur=1 radius=1 x0 y0 mulx=1 muly=1 exp=1"
#define OUTSIDE_ELLIPSE                                                                            \
    "T = hypot(_mulx^2*(x - _x0), _muly^2*(y - _y0)) - _radius;"                                   \
    "z + _blur/10*if(T > 0, T^_exp, 0)*spot"

    {"sineblur", "power=1", "cis(2*pi*u)*acos(clamp(2*v^a - 1, -1, 1))*(1/pi)", ADDED},
    {"blur_circle", "", "sqrt(v)*cis(2*pi*u)", ADDED | CARRIES},
    {"circleblur", "", "sqrt(v)*cis(2*pi*u)", ADDED},
    {"blur_zoom", "length x y", "n = b - I*c; n + (z - n)*(1 + a*u)", CARRIES},
    {"blur_linear", "length angle", "z + a*cis(b)*u"},
    {"blur_square", "", "when(JW, 1, 2)*(u - 0.5 + I*(v - 0.5))", ADDED},
    {"blur_pixelize", "size=0.1 scale=1",
     "a*(floor(x/a) + 0.5 + b*(u - 0.5) + I*(floor(y/a) + 0.5 + b*(v - 0.5)))", CARRIES},
    {"gaussian", "", "when(JW, none, z) + w*g*cis(2*pi*u)", WEIGHT_INSIDE},
    {"rblur", "strength=1 offset=1 center_x center_y",
     "z + a*max(abs(z - c - I*d) - b, 0)*(2*u - 1 + I*(2*v - 1))"},
    {"blur3D", "",
     "g = when(JW9*prefixed, g + xi + draw - 1, g);"
     "new_depth = g*cos(pi*v); g*sin(pi*v)*cis(2*pi*u)", ADDED},
    {"sphereblur", "power=1",
     "k = (acos(clamp(2*xi^a - 1, -1, 1))*(1/pi))^(2/3); t = 2*v - 1;"
     "new_depth = k*t; k*sqrt(1 - t^2)*cis(2*pi*u)",
     ADDED},
    {"starblur", "power=5 range=0.401623", STAR "spot", ADDED},
    {"depth_blur", "power=5 range=0.401623 blur=1 radius=1", STAR OUTSIDE_CIRCLE},
    {"depth_blur2", "power=5 range=0.401623 " ELLIPSE_PARAMETERS, STAR OUTSIDE_ELLIPSE},
    {"depth_gaussian", "blur=1 radius=1", GAUSSIAN_SPOT OUTSIDE_CIRCLE},
    {"depth_gaussian2", ELLIPSE_PARAMETERS, GAUSSIAN_SPOT OUTSIDE_ELLIPSE},
    {"depth_sine", "power=1 blur=1 radius=1", SINE_SPOT OUTSIDE_CIRCLE},
    {"depth_sine2", "power=1 " ELLIPSE_PARAMETERS, SINE_SPOT OUTSIDE_ELLIPSE},
    /*
     * Fills a polygon, which may have a hole and radial stripes. t is the angle from a corner.
     * With exactCalc other programs draw again until a point fits; we draw from that law directly.
     * A point between two stripes is moved into the nearer one, which is then narrowed or widened.
     */
    {"nBlur",
     "numEdges=3 numStripes ratioStripes=1 ratioHole circumCircle adjustToLinear=1 equalBlur=1 "
     "exactCalc highlightEdges=1",
     "n = max(_numEdges, 3); half = pi/n; exact = and(_exactCalc, not(_circumCircle));"
     "inverse = _numStripes < 0; power = when(_equalBlur, 2, 1);"
     "bias = when(inverse, 7.5, 13)/n^1.3*when(_circumCircle, 0.1, max(_highlightEdges, 0.1));"
     "t = half + when(exact, atan(when(_equalBlur, (2*u - 1)*tan(half),"
     "                                 sinh((2*u - 1)*asinh(tan(half))))),"
     "                half/atan(bias/2)*atan(bias*(0.5 - u)));"
     "t = when(_numStripes, (unit = half/(2*abs(_numStripes)); j = round(t*(0.5/unit));"
     "  off = t*(1/unit) - 2*j; move = if((frac(j*0.5) != 0) != inverse, sgn(off > 0), 0);"
     "  off = off - move; width = when(inverse, 2 - _ratioStripes, _ratioStripes);"
     "  folded = sign(off)*(abs(off) - width)*(width/(1 - width));"
     "  unit*(2*(j + move) + when(width < 1, if(abs(off) > width, folded, off), width*off))), t);"
     "edge = cos(half)/cos(t - half); outer = when(_circumCircle, 1, edge);"
     "hole = when(exact, min(_ratioHole, 0.95), _ratioHole); inner = hole*edge;"
     "spread(s) = when(_equalBlur, sqrt(s), s); first = outer*spread(v);"
     "radius = when(exact, edge*spread(hole^power + (1 - hole^power)*v),"
     "              if(first < inner, inner + (outer - inner)*spread(xi), first));"
     "scale = when(_adjustToLinear, sin(half*(floor(n/2) - (mod(n, 4) == 0))), 1);"
     "new_depth = when(JW9*preserved, depth*(1/scale), new_depth);"
     "radius*(1/scale)*dir(t - half + some_turns(n))",
     ADDED},
    {"Spirograph", "a=3 b=2 d=1 c1 c2 tmin=-1 tmax=1 ymin=-1 ymax=1",
     "t = _tmin + (_tmax - _tmin)*u; s = _ymin + (_ymax - _ymin)*v; k = (_a + _b)/_b*t;"
     "(_a + _b + _d)*cis(t) - _c1*cos(k) + s + I*(s - _c2*sin(k))",
     ADDED},
    {"waffle", "slices=6 xthickness=0.5 ythickness=0.5 rotation",
     "j = floor(draw*floor(a)); k = floor(draw*floor(a));"
     "cis(-d)/a*pick(5*xi, j + b*u + I*(k + c*v), j + u + I*(k + c), j + b + I*(k + v),"
     "a*u + I*(k + c + (1 - c)*v), j + b + (1 - b)*u + I*a*v)",
     ADDED},
    {"triangle", "x1=-0.2 y1=-0.1 z1 x2=0.2 y2=-0.1 z2 x3=0.2 y3=0.1 z3",
     "s = sqrt(u); mix(p1, p2, p3) = p1 + s*(p2 - p1 + v*(p3 - p2)); clear = 1;"
     "new_depth = mix(_z1, _z2, _z3); mix(_x1 + I*_y1, _x2 + I*_y2, _x3 + I*_y3)"},
    {"falloff", "scatter=1 mindist=0.5 mul_x=1 mul_y=1 mul_z x0 y0 z0 invert type boxpow=2",
     "strength = _scatter; sharp = _mindist; inverted = _invert; middle = 0.5;"
     "T = sqrt(norm(z - _x0 - I*_y0) + (depth - _z0)^2);" FALLOFF
     "radius = w*(T + D*_mul_x*q1); latitude = if(T == 0, 0, asin(depth/T)) + D*_mul_z*q3;"
     "cell = min(D, 0.9) + 0.1; plain(t, K, q) = w*(t + D*K*q);"
     "blocky(t, K, q) = w*(t + D*K*(floor(t/cell) + cell*q - t)) + D*K*q^round(_boxpow)/cell;"
     "axis(t, K, q) = when(_type == 0, plain(t, K, q), blocky(t, K, q));"
     "new_depth = when(_type == 1, radius*sin(latitude), axis(depth, _mul_z, q3));"
     "when(_type == 1, radius*cos(latitude)*cis(theta + D*_mul_y*q2),"
     "     axis(x, _mul_x, q1) + I*axis(y, _mul_y, q2))",
     WEIGHT_INSIDE},
    {"falloff2", "scatter=1 mindist=0.5 mul_x=1 mul_y=1 mul_z mul_c x0 y0 z0 invert type",
     "strength = _scatter; sharp = _mindist; inverted = _invert;"
     "middle = when(APO + JW, none, 0.5); adds = when(JW9*post, 1, adds);"
     "T = sqrt(norm(z - _x0 - I*_y0) + (depth - _z0)^2);" FALLOFF
     "Kx = _mul_x; Ky = _mul_y; Kz = _mul_z; Kc = _mul_c;" FALLOFF_KINDS
     "new_depth = pick(_type, box(1), when(APO + JW, sin(latitude), polar(1)), ball(1));"
     "pick(_type, box(0), polar(0), ball(0))"},
    /* The third kind is a box, with its numbers on a logarithmic scale. */
    {"falloff3",
     "blur_type blur_shape blur_strength=1 min_distance=0.5 invert_distance "
     "mul_x=1 mul_y=1 mul_z mul_c center_x center_y center_z alpha",
     "strength = _blur_strength; sharp = _min_distance; inverted = _invert_distance; middle = 0.5;"
     "p = z - _center_x - I*_center_y; pz = depth - _center_z;"
     "T = when(_blur_shape == 1, max(max(abs(re(p)), abs(im(p))), abs(pz)),"
     "  sqrt(norm(p) + pz^2));" FALLOFF
     "logs = _blur_type >= 2; h(t) = if(t == 0, 0, (1 + exp(1) + log(abs(t)))*0.25);"
     "factor(m) = (k = when(FR, clamp(m, 0, 1), m); when(logs, h(k), k));"
     "bent(q) = when(logs, sgn(q >= 0)*(1 + log(1 + abs(q)))*exp(-1), q);"
     "Kx = factor(_mul_x); Ky = factor(_mul_y); Kz = factor(_mul_z); Kc = factor(_mul_c);"
     "q1 = bent(q1); q2 = bent(q2); q3 = bent(q3); q4 = bent(q4);"
     "D = when(logs, D + _alpha*(h(D) - D), D);" FALLOFF_KINDS
     "new_depth = pick(_blur_type, ball(1), polar(1), box(1));"
     "pick(_blur_type, ball(0), polar(0), box(0))"},
    /*
     * Looks for points near the border of the Mandelbrot set, first anywhere and then near the last
     * one, whose place and depth are kept in m1, m2 and m4, while m3 is 1. If no trial succeeds the
     * point goes far away. JWildfire makes eight trials. We make fewer, as each is written out:
     * the points found have the same law, but more steps find none.
     */
    {"mandelbrot",
     "iter=100 xmin=-1.6 xmax=1.6 ymin=-1.2 ymax=1.2 invert skin=0.012 cx cy rnd_z_range",
     "n = floor(_iter); bound = 4; drifts = or(_cx, _cy); found = none; q = none; last = none;"
     "height = none;"
     "for trial < clamp(floor(400/n), 1, 8) {"
     "  s = draw; t = draw; level = if(m3, m4, draw*_rnd_z_range);"
     "  p = if(m3, m1 + I*m2 + (_skin + 0.001)*(s - 0.5 + I*(t - 0.5)),"
     "         _xmin + (_xmax - _xmin)*s + I*(_ymin + (_ymax - _ymin)*t));"
     "  X = re(p); Y = im(p); k = none;"
     "  for step < n {"
     "    XX = X*X; YY = Y*Y; inside = XX + YY < bound; k = k + inside;"
     "    next = XX - YY + I*(X + X)*Y + p; next = when(drifts, if(inside, next, X + I*Y), next);"
     "    X = re(next); Y = im(next);"
     "  }"
     "  border = and(k >= n*(1 - _skin)/10, k < n);"
     "  q = if(found, q, p); last = if(found, last, X + I*Y); height = if(found, height, level);"
     "  m1 = re(q); m2 = im(q); m3 = if(found, m3, border*(_skin != 1)); m4 = height;"
     "  found = or(found, when(_invert == 1, k == n, border));"
     "}"
     "new_depth = height; drift = when(drifts, _cx*re(last) + I*_cy*im(last), none);"
     "w*if(found, q + drift, (1 + I)*(u - 0.5)*100000)",
     WEIGHT_INSIDE},
    {"exblur", "dist=0.5 r x_origin y_origin z_origin",
     "p = z - c + I*d; pz = depth - e; n = norm(p) + pz^2; k = g*n^a;"
     "new_depth = k*(pz/sqrt(n) + b*cos(2*pi*v)); k*(p/sqrt(n) + b*sin(2*pi*v)*cis(2*pi*u))"},
    /* This blurs the sum so far. In JWildfire it comes after the sum, and so takes the point. */
    {"farblur", "x=1 y=1 z=1 x_origin y_origin z_origin",
     "p = when(JW + prefixed, z, sum); pz = when(JW + prefixed, depth, sum_depth);"
     "k = g*(norm(p - d - I*e) + (pz - f)^2); new_depth = c*k*cos(2*pi*v);"
     "k*sin(2*pi*v)*(a*cos(2*pi*u) + I*b*sin(2*pi*u))",
     ADDED},
    /* Now and then, and at first, jumps to one of n fixed places. m1 is 1 once it has. */
    {"pre_stabilize", "n=4 seed p=0.1 dc",
     JAVA_RANDOM "n = clamp(_n, 1, 64); chosen = floor(u*n); s = seeded(_seed); place = none;"
     "for k < n {"
     "  place = if(chosen == k, 2*uniform(s) - 1 + I*(2*uniform(later(s)) - 1), place);"
     "  s = later(later(s));"
     "}"
     "level = 1; for k < 6 { level = if(chosen + 1 >= 2*level, 2*level, level); }"
     "jumps = or(not(m1), v < _p/1000); m1 = 1; new_depth = if(jumps, 0, depth);"
     "color = when(_dc, if(jumps, (chosen + 1.5 - level)/level, color), color);"
     "if(jumps, place, z)",
     WEIGHT_INSIDE},
