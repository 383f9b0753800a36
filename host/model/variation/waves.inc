/* Variations that move the point by waves. */

#define WF_PARAMETERS                                                                              \
    "scalex=0.25 scaley=0.5 freqx=1.5707963267948966 freqy=0.7853981633974483 "                    \
    "use_cos_x=1 use_cos_y dampx dampy"

/* In terms of `wave(t, use_cos)`. */
#define WF_WAVES                                                                                   \
    "p = exp(_dampx); q = exp(_dampy);"                                                            \
    "p*(x + p*a*wave(c*y, _use_cos_x == 1)) + I*q*(y + q*b*wave(d*x, _use_cos_y == 1))"

/* Jacobi's sn(t) with the parameter 1 - jacok, by seven of Gauss's transformations. */
#define JACOBI_SN                                                                                  \
    "sn(t) = (scale = sqrt(max(1 - _jacok, 1));"                                                   \
    "first = max(sqrt(if(_jacok < 0, 1 - 1/scale^2, _jacok)), 1e-6);"                              \
    "modulus(level) = (p = first; for j < level { p = 2*sqrt(p)/(1 + p); } (1 - p)/(1 + p));"      \
    "pace = scale; for j < 7 { pace = pace/(1 + modulus(j)); } s = sin(pace*t);"                   \
    "for j < 7 { k = modulus(6 - j); s = (1 + k)*s/(1 + k*s^2); } s*(1/scale));"

/* Bessel's J1(t): its integral by the midpoint rule up to 10, and its asymptotic form beyond. */
#define BESSEL_J1                                                                                  \
    "J1(t) = (near = none; for j < 5 { s = sin(pi*(j + 0.5)/10); near = near + s/5*sin(s*t); }"    \
    "T = abs(t); far = sqrt(2/(pi*T))*(1 + 3/16/T^2)*cos(T - 0.75*pi + 3/8/T);"                    \
    "if(T < 10, near, sign(t)*far));"

#define OSCILLATOR_PARAMETERS(n) " " n " " n "_type " n "_skew " n "_frq=1 " n "_phs " n "_layer"
#define OSCILLATE(n)                                                                               \
    "V = oscillate(V, t, _" n ", _" n "_type, _" n "_skew, _" n "_frq, _" n "_phs, _" n "_layer);"

/* The signal W(t) of synth: five oscillators act in turn on a level V. */
#define SYNTH_SIGNAL                                                                               \
    "oscillate(V, t, size, type, skew, frq, phs, layer) = when(size == 0, V, ("                    \
    "  p = frac((phs + frq*t)*(0.5/pi)); k = (1 + skew)/2;"                                        \
    "  s = when(skew == 0, p, if(p <= k, p*(0.5/k), 0.5 + (p - k)*(0.5/(1 - k))));"                \
    "  m = cos(2*pi/frq*(s - 0.5));"                                                               \
    "  O = size*pick(type, sin(2*pi*s), cos(2*pi*s), sgn(s > 0.5), 1 - 2*s,"                       \
    "                if(s > 0.5, 3 - 4*s, 2*s - 1),"                                               \
    "                8*(s - 0.5)^2 - 1, 2*sqrt(s) - 1, 1/m - 1, m/(1 - m));"                       \
    "  pick(layer, V + O, V*(1 + O), max(V, _a + O), min(V, _a + O))));"                           \
    "W(t) = (V = _a;" OSCILLATE("b") OSCILLATE("c") OSCILLATE("d") OSCILLATE("e") OSCILLATE("f")   \
    "1 + _mix*(V - 1));"

/*
 * times(t, m) is t*m, or with `smooth` a curve that meets t*m at t = 1 and returns to t far from
 * there. S and C are a sine and a cosine, modulated by W.
 */
#define SYNTH_PRODUCTS                                                                             \
    "times(t, m) = when(_smooth == 0, t*m, (T = abs(t); M = abs(m); k = min(M, 1/M);"              \
    "  L = max(2*M, when(FR, 1/M, 2 - M)); low = T/(k + sqrt(k^2 + (1 - 2*k)*T));"                 \
    "  high = if(M < 1, 1 - sqrt((T - 1)/(L - 1)), M - sqrt((M - 1)^2 + T - 1));"                  \
    "  sgn(t*m >= 0)*(T + (M - 1)*if(T <= 1, low, if(T <= L, high, 0))^2)));"                      \
    "S(t) = when(_smooth == 0, W(t)*sin(t), (1 - _mix)*sin(t) + W(t) - 1); C(t) = S(t + pi/2);"

    {"waves2b",
     "freqx=2 freqy=2 pwx=1 pwy=1 scalex=1 scaleinfx=1 scaley=1 scaleinfy=1 unity=1 jacok=0.25",
     JACOBI_SN BESSEL_J1 "size(t, near, far) = far + (near - far)*_unity/(_unity + t^2);"
     "wave(t, f, p) = when(abs(p) < 1e-4, when(p >= 0, sn(f*t), J1(f*t)),"
     "                     sin(f*sgn(t >= 0)*abs(t)^p));"
     "z + size(x, _scalex, _scaleinfx)*wave(y, _freqx, _pwx) +"
     "  I*size(y, _scaley, _scaleinfy)*wave(x, _freqy, _pwy)"},
    {"waves2_3D", "freq=2 scale=1",
     "new_depth = depth + b*sin(a/2*(x + y)); z + b*(sin(a*y) + I*sin(a*x))"},
    {"waves2_radial", "scalex=0.1 scaley=0.1 freqx=7 freqy=13 calm=2 distance=10",
     "k = if(r < _calm, 0, if(r < _distance, (r - _calm)/(_distance - _calm), 1));"
     "z + k*(a*sin(c*y) + I*b*sin(d*x))"},
    {"waves3", "scalex=0.05 scaley=0.05 freqx=7 freqy=13 sx_freq sy_freq=2",
     "h(t, size, fast, slow) = size/2*(1 + sin(slow*t))*sin(fast*t);"
     "z + h(y, a, c, _sx_freq) + I*h(x, b, d, _sy_freq)"},
    {"waves23", "scalex=0.05 scaley=0.05 freqx=7 freqy=13",
     "h(t) = (s = frac(t*(0.5/pi)); if(s > 0.5, 0.5 - s, s)); z + a*h(c*y) + I*b*h(d*x)"},
    {"rippled", "", "x*tanh(r2) + I*y*cos(r2)"},
    {"oscilloscope2",
     "separation=1 frequencyx=3.141592653589793 frequencyy=3.141592653589793 amplitude=1 "
     "perturbation=1 damping",
     "t = cos(2*pi*b*x + _perturbation*sin(2*pi*c*y));"
     "z*sgn(abs(y) > a + d*exp(-_damping*abs(x))*t)"},
    {"waves2_wf", WF_PARAMETERS, "wave(t, use_cos) = when(use_cos, cos(t), sin(t));" WF_WAVES},
    {"waves3_wf", WF_PARAMETERS, "wave(t, use_cos) = when(use_cos, cos(t), sin(t))^2;" WF_WAVES},
    {"waves4_wf", WF_PARAMETERS,
     "wave(t, use_cos) = (p = cis(t); re(p)*im(p)*when(use_cos, re(p), im(p)));" WF_WAVES},
    {"waves4", "scalex=0.05 scaley=0.05 freqx=7 freqy=13 cont yfact=0.1",
     "t = rem(43758.5453*sin(91.2228*floor(c/(2*pi)*y) + 1 + _yfact/1000*y), 1);"
     "z + a*when(_cont == 1, t > 0.5, t)^2*sin(c*y) + I*b*sin(d*x)"},
    /* Rings about the z, x or y axis, or spheres about a point, for `axis` 0 to 3. */
    {"wave3D_wf", "axis wavelen=0.5 phase damping=0.01 centre_x centre_y centre_z",
     "p = z - _centre_x - I*_centre_y; pz = depth - _centre_z;"
     "T = sqrt(pick(_axis, norm(p), im(p)^2 + pz^2, re(p)^2 + pz^2, norm(p) + pz^2));"
     "k = w*exp(-_damping/_wavelen*T)*sin(2*pi/_wavelen*T + _phase);"
     "new_depth = depth + pick(_axis, k, none, none, k/T*pz); z + pick(_axis, none, k, I*k, k/T*p)",
     WEIGHT_INSIDE},
    /* Two plane waves. Slower waves modulate the direction, angle, phase and size of each. */
    {"vibration2",
     "dir angle=1.5708 freq=1 amp=0.25 phase dir2=1.5708 angle2=1.5708 freq2=1 amp2=0.25 phase2 "
     "dm dmfreq=0.1 tm tmfreq=0.1 fm fmfreq=0.1 am amfreq=0.1 "
     "d2m d2mfreq=0.1 t2m t2mfreq=0.1 f2m f2mfreq=0.1 a2m a2mfreq=0.1",
     "wave(heading, angle, freq, amp, phase, dm, df, tm, tf, fm, ff, am, af) = ("
     "  along = re(z*cis(-heading)); slow(size, f) = when(size, size*cos(2*pi*f*along), none);"
     "  to = heading + slow(dm, df); shift = (slow(fm, ff) + 2*pi*phase)*(1/freq);"
     "  amp*(1 + slow(am, af))*sin(2*pi*freq*re(z*cis(-to)) + shift)*cis(to + angle + slow(tm, tf)));"
     "z + wave(_dir, _angle, _freq, _amp, _phase,"
     "         _dm, _dmfreq, _tm, _tmfreq, _fm, _fmfreq, _am, _amfreq) +"
     "    wave(_dir2, _angle2, _freq2, _amp2, _phase2,"
     "         _d2m, _d2mfreq, _t2m, _t2mfreq, _f2m, _f2mfreq, _a2m, _a2mfreq)"},
    /* The modes are 0 to 19 and 1001 to 1007. Fractorium numbers them otherwise, and has one more. */
    {"synth",
     "a=1 mode=3 power=-2 mix=1 smooth" OSCILLATOR_PARAMETERS("b") OSCILLATOR_PARAMETERS("c")
     OSCILLATOR_PARAMETERS("d") OSCILLATOR_PARAMETERS("e") OSCILLATOR_PARAMETERS("f"),
     SYNTH_SIGNAL SYNTH_PRODUCTS
     "mode = when(and(FR, _mode >= 12), pick(_mode - 12, 1001, 1002, 1003, 1004, 1005, 1008, 1007,"
     "  12, 13, 14, 14, 15, 17, 18, 19), _mode); clear = JW*(mode == 1005);"
     "p = _power; rp = r2^(p/2); alpha = pi*(2*draw - 1); blurred = 1 + p/10*(u + v - 1);"
     "around(t, angle) = times(t, W(angle))*dir(angle);"
     "ring = (s = p^2 + eps; r*(2 - s) - 2*s*floor((r + s)/(2*s)));"
     "when(mode < 1000, pick(mode,"
     "  around(r*rp, phi), around(4*r/(r2 + 4), phi),"
     "  (s = (u + v + xi*0.002)*(1/2.002); s*around(s^p, alpha)), around(((u + v)*0.5)^-p, alpha),"
     "  (t = 2*asin(2*xi - 1); t*(1/pi) + I*(times(blurred, W(t)) - 1)), around(r, phi),"
     "  times(x, W(y)) + I*y, x + I*times(y, W(x)), times(x, W(y)) + I*times(y, W(x)),"
     "  z + W(y) - 1, z + I*(W(x) - 1), z + W(y) - 1 + I*(W(x) - 1),"
     "  around(blurred, alpha), (W(alpha) + u^p*0.1)*dir(alpha), rp*dir(phi + W(rp) - 1),"
     "  z + (W(rp) - 1)*cis(-phi), r*dir(phi + W(rp) - 1), x + I*(2*W(x) - 2 - y),"
     "  2*W(y) - 2 - x + I*(2*W(x) - 2 - y), times(r, W(phi))^p*dir(phi)),"
     "pick(mode - 1001,"
     "  W(x) - 1 + I*(W(y) - 1) + (1 - _mix)*(sin(x) + I*sin(y)), z*(S(rp) + I*C(rp)),"
     "  S(phi)/rp + I*C(phi)*rp, (t = phi*0.5 + pi*(u < 0.5); sqrt(rp)*(C(t) + I*S(t))),"
     "  (S(pi*rp) + I*C(pi*rp))*phi*(1/pi), ring*(S(phi) + I*C(phi)), rp*(S(x) + I*y),"
     "  phi*(S(ring) + I*C(ring))))"},
    {"waves22", "scalex=0.05 scaley=0.05 freqx=7 freqy=13 modex modey powerx=2 powery=2",
     "h(t, mode, power) = when(mode, 0.5 + 0.5*sin(t), sin(t))^trunc(power);"
     "z + a*h(c*y, e, _powerx) + I*b*h(d*x, f, _powery)"},
    /* oscilloscope2, with Minkowski's question mark in place of each quarter of a sine wave. */
    {"minkowskope",
     "separation=0.5 frequencyx=-2 frequencyy=2 amplitude=0.5 perturbation=1 damping",
     "question(t) = (low = I; high = 1 + I; value = 2^-20; for k < 20 {"
     "  middle = low + high; above = t*im(middle) >= re(middle); value = value + above*2^(-k - 1);"
     "  low = if(above, middle, low); high = if(above, high, middle);"
     "} value);"
     "wave(t) = (s = 1 - abs(mod(abs(t), 2) - 1);"
     "  sgn((mod(abs(t), 4) < 2) != (t > 0))*(question(s) - when(b <= 0, s, none)));"
     "z*sgn(abs(y) > a + d*exp(-f*abs(x))*wave(b/2*x + e*wave(c/2*y) - 1))"},
