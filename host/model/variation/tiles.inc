/* Variations that work cell by cell, or that tile the plane. */

/* The step from one tile's middle to the next in the hyperbolic tiling {p, q}. */
#define HYPERBOLIC_STEP                                                                            \
    "t = (1 + cos(2*pi/_q))/(cos(2*pi/_p) + cos(2*pi/_q)); s = if(t > 0, 1/sqrt(t), 1);"

/* The same step in space, towards the point -conj(n). */
#define HYPERBOLIC_STEP_IN_SPACE                                                                   \
    "along = 2*re(z*n); k = 1/(s^2*rho2 + along + 1); new_depth = k*(1 - s^2)*depth;"              \
    "k*((1 - s^2)*z + conj(n)*(rho2 + along + 1))"

/* The nearest site n of a honeycomb, the turned offset t from it, and how far out those lie. */
#define HEXES                                                                                      \
    "nearest(p) = 3*a*round(re(p)*(1/(3*a))) + I*sqrt(3)*a*round(im(p)*(1/(sqrt(3)*a)));"          \
    "shift = a*(3 + I*sqrt(3))/2; n = nearest(z); m = nearest(z - shift) + shift;"                 \
    "n = if(norm(z - n) <= norm(z - m), n, m); t = (z - n)*cis(-2*pi*c);"                          \
    "reach(p) = (up = abs(im(p))*sqrt(1/3); (max(abs(re(p)), up) + up)*(1/abs(a)) + 1e-20);"       \
    "L = reach(z - n); turned = reach(t); k = clamp((max(L, turned) - 0.5)*(1/0.3), 0, 1);"
#define HEXES_IMAGE "when(a == 0, none, n + d*L^b*((1 - k)/L + k/turned)*t)"

    {"bwraps", "cellsize=1 space gain=1 inner_twist outer_twist",
     "n = a*(floor(x/a) + 0.5 + I*(floor(y/a) + 0.5)); R = a/(2 + 2*b^2);"
     "k = when(JW9*prefixed, c^2/a, c^2) + 1e-6;"
     "m = if(k*R > 2, 1, 4*k*R/((k*R)^2 + 4)); t = k*(z - n); s = 4/m*t/(norm(t) + 4);"
     "if(a == 0, z, if(norm(z - n) > R^2, z, n + R*s*cis(-d - (e - d)*norm(s))))",
     CARRIES},
    {"gnarly", "cellsize=1 twist=1",
     "n = a*(floor(x/a) + 0.5 + I*(floor(y/a) + 0.5)); t = 4/a^2*norm(z - n);"
     "when(a == 0, z, if(t > 1, z, n + (z - n)*cis(-b*log(t))))"},
    {"boarders2", "c=0.5 left=0.5 right=0.5",
     "n = round(x) + I*round(y); s = z - n;"
     "n + abs(a)*s*(1 + if(u < abs(a)*(1 + abs(c)), abs(b)/max(abs(re(s)), abs(im(s))), 0))"},
    {"shredlin", "xdistance=1 xwidth=0.5 ydistance=1 ywidth=0.5",
     "h(t, p, width) = (q = clamp(width, -1, 1);"
     "q*t + p*(1 - q)*(trunc(t/p) + if(t >= 0, 0.5, -0.5)));"
     "clear = JW; h(x, a, b) + I*h(y, c, d)",
     CARRIES},
    {"tile_log", "spread=1",
     "new_depth = when(JW, depth, new_depth); z + round(a*sgn(v < 0.5)*log(u))"},
    {"tile_hlp", "width=1", "t = x/a; z - a*sgn(t > 0)*(cos(pi*rem(t, 1)) < 2*u - 1)"},
    {"hypertile", "p=3 q=7 n", HYPERBOLIC_STEP "n = s*cis(2*pi*_n/_p); (z + conj(n))/(n*z + 1)"},
    {"hypertile1", "p=3 q=7", HYPERBOLIC_STEP "n = s*cis(any_turns(_p)); (z + conj(n))/(n*z + 1)"},
    {"hypertile2", "p=3 q=7", HYPERBOLIC_STEP "cis(-any_turns(_p))*(z + s)/(s*z + 1)"},
    {"hypertile3D", "p=3 q=7 n",
     HYPERBOLIC_STEP "s = when(t > 1, s, 1); n = s*cis(2*pi*_n/_p);" HYPERBOLIC_STEP_IN_SPACE},
    {"hypertile3D1", "p=3 q=7",
     HYPERBOLIC_STEP "s = when(t > 1, s, 1); n = s*cis(any_turns(_p));" HYPERBOLIC_STEP_IN_SPACE},
    {"hypertile3D2", "p=3 q=7",
     HYPERBOLIC_STEP "s = when(t > 1, s, 1); k = 1/(s^2*rho2 + 2*s*x + 1);"
     "new_depth = k*(1 - s^2)*depth;"
     "k*cis(-any_turns(_p))*((1 - s^2)*z + s*(rho2 + 2*s*x + 1))"},
    /* Moves the point towards the nearest site. Each square of a grid has up to Num of them. */
    {"Voron", "K=0.99 Step=0.25 Num=1 XSeed=3 YSeed=7",
     "p = z*(1/_Step); most = clamp(_Num, 1, 25); least = 1e30; nearest = none;"
     "for k < 9 {"
     "  i = floor(re(p)) + floor(k/3) - 1; j = floor(im(p)) + mod(k, 3) - 1;"
     "  last = most*hash(19*i + 257*j + _XSeed);"
     "  for n < most {"
     "    site = i + hash(n + 64*i + 15*j + _XSeed) + I*(j + hash(n + 21*i + 33*j + _YSeed));"
     "    distance = when(n, if(n <= last, norm(site - p), 1e30), norm(site - p));"
     "    nearest = if(distance < least, site, nearest); least = min(least, distance);"
     "  }"
     "}"
     "_K*z + (1 - _K)*_Step*nearest"},
    /*
     * The next two rescale a point within its Voronoi cell. L is 0 at the cell's site and 1 on its
     * border. The sites of hexes are two rectangular lattices.
     */
    {"hexes", "cellsize=1 power=1 rotate=0.166 scale=1",
     HEXES "new_depth = when(JW9*preserved, none, new_depth);" HEXES_IMAGE},
    {"dc_hexes_wf", "cellsize=1 power=1 rotate=0.166 scale=1 color_scale=0.5 color_offset",
     HEXES "new_depth = when(preserved, none, new_depth);"
     "color = clamp(_color_scale*max(L, turned) + _color_offset, 0, 1);" HEXES_IMAGE},
    /* Other programs move the sites by simplex noise from a table. This has about its spread. */
    {"crackle", "cellsize=1 power=0.2 distort scale=1 z",
     "s = abs(a)/2; spread = 1.1*_distort; seed = floor(7919*_z); other = 500009; across = 57;"
     "up = 1031;"
     "site(cell) = cell + when(_distort, (key = across*re(cell) + up*im(cell) + seed;"
     "  spread*(hash(key) - 0.5 + I*(hash(key + other) - 0.5))), none);"
     "neighbour(k) = mod(k, 3) - 1 + I*(floor(k/3) - 1);"
     "q = ((u + v)*0.5 + (xi - 0.5)*0.25)*(1/s)*dir(2*pi*draw);"
     "home = floor(re(q)) + I*floor(im(q));"
     "cell = home; least = 1e30;"
     "for k < 9 {"
     "  tried = home + neighbour(k); distance = norm(site(tried) - q);"
     "  cell = if(distance < least, tried, cell); least = min(least, distance);"
     "}"
     "n = site(cell); L = -1e30;"
     "for k < 8 {"
     "  to = site(cell + neighbour(k + (k >= 4))) - n; L = max(L, re((q - n)*conj(to))/norm(to));"
     "}"
     "new_depth = when(JW9*preserved, none, new_depth);"
     "when(a == 0, none, s*(n + _scale*abs(2*L)^_power/(2*L)*(q - n)))"},
    /*
     * Like boarders, but on a grid of triangles, and followed by julian. A point is given by its
     * distances t1, t2 and t3 from the three sides of its triangle.
     */
    {"xtrb", "power=2 radius=1 width=0.5 dist=1 a=1 b=1",
     "R = _radius; k = _width; beta = _a + 0.047; gamma = _b + 0.047; T(t) = R*tan(t/2);"
     "l1 = T(beta) + T(gamma); l2 = T(gamma) + T(pi - beta - gamma);"
     "l3 = T(pi - beta - gamma) + T(beta);"
     "S = R*(l1 + l2 + l3); whole1 = y + R; whole2 = x*sin(gamma) - y*cos(gamma) + R;"
     "in1 = mod(whole1, S/l1); in2 = mod(whole2, S/l2); in3 = (S - l1*in1 - l2*in2)*(1/l3);"
     "flip(t, l) = if(in3 <= 0, S/l - t, t); t1 = flip(in1, l1); t2 = flip(in2, l2); t3 = abs(in3);"
     "low = min(min(t1, t2), t3); high = max(max(t1, t2), t3);"
     "mid = max(min(t1, t2), min(max(t1, t2), t3));"
     "l_low = if(t1 == low, l1, if(t2 == low, l2, l3));"
     "l_high = if(t3 == high, l3, if(t2 == high, l2, l1));"
     "l_mid = l1 + l2 + l3 - l_low - l_high; m = low/mid; inner = u >= 1 - k^2;"
     "new_low = if(inner, k*low, (1 - k)*low + k*S/3*m/l_low);"
     "new_mid = if(inner, k*mid, (1 - k)*mid + k*S/3*(3 - m)/(l_mid + l_high));"
     "new_high = (S - l_low*new_low - l_mid*new_mid)/l_high;"
     "back(t, l) = flip(if(t == low, new_low, if(t == high, new_high, new_mid)), l);"
     "Y = back(t1, l1) + whole1 - in1 - R;"
     "X = (back(t2, l2) + whole2 - in2 - R + Y*cos(gamma))*(1/sin(gamma));"
     "w^2*(X^2 + Y^2)^(_dist/_power/2)*cis(atan2(Y, X)*(1/_power) + some_turns(_power))",
     WEIGHT_INSIDE},
    /*
     * A tile's kind comes from sending a number up to 1000 times through m -> 32747m + 12345,
     * modulo 65535. The loop does that by squaring, and `times` keeps products exact in a float.
     */
    {"Truchet", "extended exponent=2 arc_width=0.5 rotation size=1 seed=50 direct_color",
     "M = 65535; S = abs(_seed); j = round(x); k = round(y); p = clamp(_exponent, 0.001, 2);"
     "n = min(abs(j + k + j*k), 1000); m = floor(S) + n; passes = when(FR, min(n, 20), n);"
     "mul = 32747; add = 12345;"
     "times(m, mul) = (high = floor(m*(1/256));"
     "mod(mod(mul*256, M)*high, M) + mod(mul*(m - 256*high), M));"
     "for bit < when(FR, 5, 10) {"
     "  half = floor(passes*0.5); m = if(passes - 2*half, mod(times(m, mul) + add, M), m);"
     "  passes = half;"
     "  add = mod(mul*add + add, M); mul = mod(mul^2, M);"
     "}"
     "q = sqrt(1.5*S)/(2*S);"
     "simple = rem(rem(32747*(q*(q*(j + k + q*j*k) + S)/2) + 12345, M), 2) < 1;"
     "rising = when(or(S == 0, S == 1), S == (_extended != 0), when(_extended, mod(m,"
     "  2) == 1, simple));"
     "s = (cos(_rotation) + sin(_rotation))/w; X = frac(s*x); Y = frac(s*y);"
     "X0 = if(rising, X, 1 - X);"
     "length(X, Y) = (X^p + Y^p)^(1/p); d1 = length(X0, Y); d2 = length(1 - X0, 1 - Y);"
     "width = min(when(FR, p, _arc_width), 1)*(2^(1/p) - 1)/2; on1 = abs(d1 - 0.5) < width;"
     "on2 = abs(d2 - 0.5) < width;"
     "color = when(_direct_color == 1, if(on2, clamp(1 - d2, 0, 1), if(on1, clamp(d1,"
     "  0, 1), color)), color);"
     "new_depth = when(JW9*preserved, on2*w*depth, new_depth);"
     "(on1 + on2)*_size*(X + floor(x) + I*(Y + floor(y)))",
     WEIGHT_INSIDE},
    {"hypershift", "shift=2 stretch=1",
     "p = w*(1 - a^2)/(1/z + a); re(p) + a + I*b*im(p)", WEIGHT_INSIDE},
    {"checks", "x=5 y=5 size=5 rnd",
     "odd = frac((round(x*(1/(c + 1e-8))) + round(y*(1/(c + 1e-8))))*0.5);"
     "z + if(odd, a + I*(b + d*v), d*u - a - I*b)"},
