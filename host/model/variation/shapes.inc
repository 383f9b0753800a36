/* Variations that draw a figure: a curve, a leaf, a shell or a pattern of dots. */

/* Of a leaf's points, the share `filled` lies inside it, and the rest on its outline. */
#define LEAF "k = if(u < _filled, v, 1); stem = 1 - cos(t)^10*cos(3*t)^2;"

/*
 * The cut_ variations keep the points of a pattern, and hide the others. The point p is the input,
 * or with `mode` a random one in a unit square.
 */
#define CUT "clear = JW; hide = when(JW, shown == _invert, hide); if(shown == _invert, 0, p)"

    {"line", "delta phi", "new_depth = u*sin(pi*b); u*cos(pi*b)*cis(pi*a)"},
    {"lissajous", "tmin=-3.141592653589793 tmax=3.141592653589793 a=3 b=2 c d e",
     "t = _tmin + (_tmax - _tmin)*u; sin(_a*t + _d) + I*sin(_b*t) + (1 + I)*(_c*t + _e*(v - 0.5))",
     ADDED},
    {"tanh_spiral", "a=4", "t = 2*pi*(u - 0.5); (sinh(t) + I*sin(a*t))/(cos(a*t) + cosh(t))"},
    {"blur_heart", "p=0.5 a=-0.6 b=0.7",
     "X = 2*u - 1; Y = 2*v - 1;"
     "rim = (_a*(abs(X)^_p - 1) + sgn(Y >= 0)*_b*sqrt(1 - X^2))*(1/(abs(_a) + abs(_b)));"
     "X + I*if(Y >= 0, min(Y, rim), max(Y, rim))",
     ADDED},
    {"xheart_blur_wf", "angle ratio",
     "X = 2 - 4*u; Y = 2 - 4*v; p = cis(pi*(2 + a)/8)*(4*X + I*(6 + 2*b)*Y)/(X^2 + Y^2 + 4);"
     "if(re(p) > 0, p, conj(p))",
     ADDED},
    /* Both leaves are Hamid Naderi Yeganeh's curves. */
    {"maple_leaf", "filled=0.5",
     "t = phi - pi/2;" LEAF "lobes = 1 + cos(6*t)^2; gap = 1 - sin(6*t)^10; teeth = cos(30*t);"
     "X = (lobes + (cos(6*t)*cos(24*t))^10*0.2 + teeth^12*gap*(1/9))*(1 - cos(t)^4)*stem;"
     "Y = (lobes + (cos(6*t)*cos(18*t))^10*0.2 + (teeth^4*0.25 + teeth^12*0.1)*stem*gap)*"
     "  (1 - cos(t)^4 + (cos(t)*cos(3*t))^10*0.5);"
     "k*(X*sin(2*t) + I*1.05*Y*cos(2*t))"},
    {"japanese_maple_leaf", "filled=0.5",
     "t = phi*0.5 + pi/2;" LEAF "lobes = 4/15 + cos(8*t)^2 + (cos(8*t)*cos(24*t))^10*0.2;"
     "gap = 1 - sin(8*t)^10; teeth = cos(80*t)^2*(1/6) + cos(80*t)^10*(1/15);"
     "X = (lobes + teeth)*gap*(1 + sin(t))*(stem + cos(t)^9*cos(5*t)^10*(1/30));"
     "Y = (lobes + teeth*stem*gap)*(1 + sin(t) + (cos(t)*cos(3*t))^10);"
     "0.667*k*(X*sin(2*t) + I*Y*cos(2*t))"},
    {"seashell3D", "final_radius=2 height=6 inner_radius nSpirals=5",
     "tube = a*(1 - u)*cis(2*pi*v); clear = 1; new_depth = b*u + im(tube);"
     "(a*(1 - u) + re(tube) + c)*cis(2*pi*d*u)"},
    /* Koch's curve, from segments of length 1/2, or dots at their ends. */
    {"koch_js", "level=2 show_lines=1 line_thickness=0.5 show_points point_thickness=3",
     "start = none; way = 1; levels = clamp(a, 1, 7); rest = u; bend = cis(pi/3);"
     "for k < levels {"
     "  part = floor(4*rest); rest = 4*rest - part;"
     "  start = start + way*3^(levels - k - 1)*pick(part, 0, 1, 1 + bend, 2);"
     "  way = way*pick(part, 1, bend, conj(bend), 1);"
     "}"
     "0.5*start + if(draw < b/(b + d), 0.5*way*draw + c/100*(v - 0.5 + I*(xi - 0.5)),"
     "               e/100*v*cis(2*pi*xi))"},
    /*
     * Discs of random sizes in some squares of a grid. JWildfire draws points until one lies in a
     * disc. We draw squares, 12 times at most, and keep one by the chance that a point would stay.
     */
    {"CircleRand", "Sc=1 Dens=0.5 X=10 Y=10 Seed",
     "found = none; spot = none; square(side) = floor(ceil(side/(2*a))*(2*draw - 1));"
     "for trial < 12 {"
     "  i = square(c); j = square(d); size = 0.3 + 0.7*hash(i + 57*j + 181);"
     "  p = a*(2*i + 1 + I*(2*j + 1) + size*sqrt(v)*cis(2*pi*u));"
     "  fits = (hash(i + 57*j + _Seed) <= b)*(abs(re(p)) <= c)*(abs(im(p)) <= d);"
     "  spot = if(fits*not(found), p, spot); found = max(found, fits*(draw < size^2));"
     "}"
     "spot",
     ADDED},
    /* A wall of tiles whose rows grow and shrink. `edge` solves row(t) = n by Newton's method. */
    {"cut_tileillusion", "time mode=1 zoom=15 invert",
     "p = when(_mode, u - 0.5 + I*(v - 0.5), z); row(t) = t + 0.1*sin(1.6*t);"
     "edge(n) = (t = n; for k < 3 { t = t - (row(t) - n)/(1 + 0.16*cos(1.6*t)); } t);"
     "Y = row(_zoom*im(p)); n = floor(Y);"
     "X = _zoom*re(p)/(edge(n + 1) - edge(n)) + _time*sgn(mod(n, 2));"
     "shown = (Y - n > 0.05)*mod(floor(X) + n, 2);" CUT},
    /* A square in the plane xy, yz or zx, for `axis` 0 to 2. */
    {"plane_wf", "position=3 size=10 axis=2 direct_color=1 color_mode=3",
     "U = b*(u - 0.5); V = b*(v - 0.5); new_depth = pick(_axis, a, V, U);"
     "color = when(and(_direct_color > 0, _color_mode != 0),"
     "  pick(_color_mode - 1, u, v, u*v), color);"
     "pick(_axis, U + I*V, a + I*U, V + I*a)"},
