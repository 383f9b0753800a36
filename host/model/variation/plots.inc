/* Variations that plot a function, or a set that a function defines. */

/* The names that JWildfire gives to a plot's formulas, and some functions that the plots share. */
#define PLOT_PARAMETERS " param_a param_b param_c param_d param_e param_f"
#define PLOT_NAMES                                                                                 \
    "param_a = _param_a; param_b = _param_b; param_c = _param_c; param_d = _param_d;"              \
    "param_e = _param_e; param_f = _param_f; M_PI = pi; PI = pi; M_E = exp(1);" \
    "sqr(t) = t^2; fabs(t) = abs(t);"           \
    "fmod(t, p) = rem(t, p); between(p, q, share) = min(p, q) + share*abs(q - p);"                 \
    "share_of(p, q, t) = (t - min(p, q))*(1/abs(q - p));"                                          \
    "painted(t) = when(and(_direct_color > 0, _color_mode != 0), clamp(t, 0, 1), color);"

/* The sum of term(j) for j from 1 to n. */
#define SERIES(name, n, term)                                                                      \
    name "(t) = (s = none; for i < " n " { j = i + 1; s = s + " term "; } s);"

    {"parplot2d_wf",
     "umin umax=6.283185307179586 vmin vmax=6.283185307179586 direct_color=1 color_mode=3 "
     "solid=1" PLOT_PARAMETERS,
     PLOT_NAMES "U = when(_solid, u, x); V = when(_solid, v, y);"
     "u = between(_umin, _umax, U); v = between(_vmin, _vmax, V);"
     "color = painted(pick(_color_mode - 1, U, V, U*V));"
     "p = $xformula + I*$yformula; new_depth = $zformula; p",
     0, "xformula=cos(u) yformula=sin(u) zformula=v"},
    {"polarplot2d_wf",
     "tmin=-3.141592653589793 tmax=3.141592653589793 rmin=-2 rmax=2 zmin=-2 zmax=2 direct_color=1 "
     "color_mode=1" PLOT_PARAMETERS,
     PLOT_NAMES "t = between(_tmin, _tmax, u); R = $formula; new_depth = between(_zmin, _zmax, v);"
     "color = painted(pick(_color_mode - 1, u, share_of(_rmin, _rmax, R))); R*cis(t)",
     0, "formula=sin(3*t)"},
    {"polarplot3d_wf",
     "tmin=-3.141592653589793 tmax=3.141592653589793 umin umax=3.141592653589793 rmin=-2 rmax=2 "
     "cylindrical direct_color=1 color_mode=2" PLOT_PARAMETERS,
     PLOT_NAMES "T = u; U = v; t = between(_tmin, _tmax, T); u = between(_umin, _umax, U);"
     "R = $formula; color = painted(pick(_color_mode - 1, T, U, share_of(_rmin, _rmax, R), T*U));"
     "new_depth = when(_cylindrical, u, R*cos(u)); when(_cylindrical, R, R*sin(u))*cis(t)",
     0, "formula=sin(3*t)+u"},
    /*
     * The pairs of times at which a signal has nearly the same value. Any other pair gives the last
     * such point again, which m1 and m2 keep. Time runs from 0 to 1.
     */
    {"recurrenceplot", "func_id a=0.5 b=10 k=5 Density=700 dc scale=1 angle offset tolerance=5",
     "S(t) = sin(pi*t); C(t) = cos(pi*t); N = _Density; terms = clamp(_k, 0, 64);"
     SERIES("square", "when(_func_id == 7, 4, terms)", "S(2*(2*j - 1)*t)/(2*j - 1)")
     SERIES("saw", "when(_func_id == 11, 8, terms)", "S(2*j*t)/j")
     SERIES("triangle", "4", "(-1)^i*S(2*(2*j - 1)*t)/(2*j - 1)^2")
     SERIES("rectified", "terms", "C(4*j*t)/(4*j^2 - 1)")
     SERIES("parabola", "terms", "(-1)^j*C(2*j*t)/j^2")
     "legendre(t, n) = (p = 1; q = none; for j < clamp(n, 0, 10) {"
     "  next = ((2*j + 1)*t*p - j*q)*(1/(j + 1)); q = p; p = next; } p*(n >= 0)*(n <= 10));"
     "signal(t) = pick(_func_id,"
     "  50*S(4*t) + 25*S(40*t), 50*S(5*t)*S(15*t), 50*cos(24*pi*t + 5*S(6*t)),"
     "  50*(S(20*t) - S(22*t)), 50*S(20*t) + 10*S(22*t), 50*sin(_a*pi*t + S(_a*t)),"
     "  _a/(1 + exp(_b*(0.5 - t))), 400/pi*square(t), 400*triangle(t), tanh(_a*pi*t),"
     "  tan(_a*pi*t), 200/pi*saw(t), 50*(S(40*t) + S(44*t)), 50*(S(40*t) - S(44*t)),"
     "  100*S(16*t) + N/4*t, 100*S(16*t), 1/C(_a*t), 50*cos(50*pi*t + 25*S(t)),"
     "  _a*exp(-_b*(_a*(2*t - 1))^2), 500*S(10*t)*exp(-5*t), 500*S(20*t)*exp(-3*t),"
     "  50*tan(2*pi*t), _a*legendre(2*t - 1, trunc(_b)), 4*_a/pi*square(_b*t), 2*_a/pi*saw(_b*t),"
     "  4*_a/pi*rectified(_b*t), 4*_a*parabola(_b*t), _a*S(_b*(t - 0.5))/(_b*pi*(t - 0.5)),"
     "  _a*exp(-_b*(t - 0.5)^2)*C(2*_k*t), _a*cos(_k*acos(2*t - 1))*(_k >= 0)*(_k <= 12));"
     "first = floor(N*u)*(1/N); second = floor(N*v)*(1/N);"
     "near = abs(signal(first) - signal(second)) < _tolerance;"
     "p = if(near, sum + w*(first - 0.5 + I*(second - 0.5)), m1 + I*m2); m1 = re(p); m2 = im(p);"
     "k = 1/when(_scale, _scale, 1e-5);"
     "color = when(_dc, if(near, frac(abs(when(_dc == 1, 0.5*k*m1*m2 + _offset,"
     "  0.5*(k*(re(p*cis(-trunc(_angle))) + _offset) + 1)))), color), color);"
     "new_depth = when(preserved, none, new_depth); p - sum",
     WEIGHT_INSIDE},
    /*
     * Random points whose orbits under z^power + seed escape neither very soon nor very late. The
     * time that they take is their depth and their colour.
     */
    {"fract_julia_wf",
     "max_iter=100 xmin=-1 xmax=1 ymin=-1.2 ymax=1.2 xseed=0.35 yseed=0.09 power=2 direct_color=1 "
     "scalez=1 clip_iter_min=4 clip_iter_max=-5 max_clip_iter=3 scale=3.8 offsetx offsety offsetz "
     "z_fill z_logscale",
     "n = floor(_max_iter); seed = _xseed + I*_yseed; bound = 4;"
     "found = none; q = none; time = none;"
     "for trial < clamp(min(_max_clip_iter, 1200/(n*_power)), 1, 8) {"
     "  s = draw; t = draw; start = _xmin + (_xmax - _xmin)*s + I*(_ymin + (_ymax - _ymin)*t);"
     "  p = start; inside = 1; k = 1;"
     "  for step < n {"
     "    k = k + inside; inside = inside*(norm(p) < bound);"
     "    next = p; for j < _power - 1 { next = next*p; } p = next + seed;"
     "  }"
     "  q = if(found, q, start); time = if(found, time, k);"
     "  found = or(found, when(_clip_iter_max < 0, k < n + _clip_iter_max, 1)*"
     "                    when(_clip_iter_min > 0, k > _clip_iter_min, 1));"
     "}"
     "height(k) = _scalez/10*when(_z_logscale, log10(1 + k*(1/n)), k*(1/n));"
     "new_depth = found*_scale*(height(time) + _offsetz +"
     "  when(_z_fill, (u < _z_fill)*v*(height(time - 1) - height(time)), none));"
     "t = color + time*(1/n); hide = when(JW, not(found), hide);"
     "color = when(_direct_color, if(found, clamp(t - (t > 1), 0, 1), color), color);"
     "found*_scale*(q + _offsetx + I*_offsety)"},
