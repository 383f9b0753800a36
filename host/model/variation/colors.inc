/* Variations that set the colour coordinate ("direct colour"), or that read it. */

    {"dc_linear", "offset angle scale=1",
     "color = frac(abs(1 + (re((sum + w*z)*cis(-b)) + a)*(1/when(c, c, 1e-5)))*0.5); z", CARRIES},
    {"dc_ztransl", "x0 x1=1 factor=1 overwrite=1 clamp",
     "held(t) = when(JW9*prefixed, clamp(t, 0, 1), t); a = held(a); b = held(b);"
     "t = _factor/max(abs(b - a), eps)*(color - min(a, b)); t = when(_clamp, clamp(t, 0, 1), t);"
     "new_depth = when(_overwrite, t, t*depth); z"},
    {"point_symmetry_wf", "centre_x=0.25 centre_y=0.5 order=3 colorshift",
     "n = a + I*b; k = floor(u*c); color = when(d, rem(color + k*d, 1), color);"
     "n + w*(z - n)*cis(-2*pi/c*k)",
     WEIGHT_INSIDE},
    {"axis_symmetry_wf",
     "axis centre_x=0.25 centre_y=0.5 centre_z=0.5 rotation=30 "
     "x1colorshift x2colorshift y1colorshift y2colorshift z1colorshift z2colorshift",
     "n = b + I*c; p = z - n; k = sgn(u < 0.5); t = pi/180*_rotation; turn = cos(t) - I*k*sin(t);"
     "shift1 = pick(_axis, _x1colorshift, _y1colorshift, _z1colorshift);"
     "shift2 = pick(_axis, _x2colorshift, _y2colorshift*(t != 0), _z2colorshift);"
     "color = when(or(shift1, shift2), rem(color + if(k > 0, shift1, shift2), 1), color);"
     "xz = when(t == 0, b + I*d, n) + (re(p) + I*k*(depth - d + w/2))*turn;"
     "new_depth = when(_axis >= 2, im(xz), depth);"
     "pick(_axis, n + (k*(re(p) + w/2) + I*im(p))*turn,"
     "  n + (re(p) + I*k*(im(p) + w/2))*turn, re(xz) + I*y)",
     WEIGHT_INSIDE},
    /* Mirrors in each chosen axis with the chance 1/2. */
    {"mirror_wf",
     "xaxis=1 yaxis zaxis xshift yshift zshift xscale=1 yscale=1 xcolorshift ycolorshift zcolorshift",
     "X = when(a > 0, u < 0.5, 0); Y = when(b > 0, v < 0.5, 0); Z = when(c > 0, xi < 0.5, 0);"
     "shifted(t, flips, shift) = when(shift, when(flips, rem(t + shift, 1), t), t);"
     "color = shifted(shifted(shifted(color, X, _xcolorshift), Y, _ycolorshift), Z, _zcolorshift);"
     "scaled(p) = _xscale*re(p) + I*_yscale*im(p); p = when(X, scaled(-conj(z) - _xshift), z);"
     "new_depth = when(Z, -depth - _zshift, depth); when(Y, scaled(conj(p) - I*_yshift), p)",
     WEIGHT_INSIDE},
    {"dc_bubble", "centerx centery scale=1 invert=1",
     "k = 4/(r2 + 4); new_depth = w*(when(_invert == 1, 2/(w*k), 2*k) - 1);"
     "color = frac(norm(sum + w*k*z + a + I*b)*(1/abs(when(c, c, 1e-5)))); w*k*z",
     WEIGHT_INSIDE},
    {"colorscale_wf", "scale_x scale_y scale_z=0.5 offset_z reset_z sides",
     "t = w*c*color + d;"
     "new_depth = when(e > 0, t - when(prefixed, depth, sum_depth), when(f > 0, u*t, t));"
     "w*(a*x + I*b*y)",
     WEIGHT_INSIDE | ADDED},
    /*
     * The two maps of a dragon curve, between two wrappings into a box. It has a colour of its own,
     * which starts at 1/2. m1 keeps how far that is from there.
     */
    {"dc_dmodulus", "x=2 y=2 angle=45 shiftx shifty color1 speed1 color2=1 speed2 square=1",
     "h(t, p) = if(t > p, rem(t + p, 2*p) - p, if(t < -p, p - rem(p - t, 2*p), t));"
     "wrapped(p) = h(re(p), a) + I*h(im(p), b); t = pi/180*c; first = u < cos(t)^2;"
     "p = wrapped(z)*cis(-t); p = if(first, cos(t)*p + a - I*b, sin(t)*p) + d + I*e;"
     "kept = (1 + if(first, _speed1, _speed2))*0.5;"
     "own = kept*(m1 + 0.5) + (1 - kept)*if(first, _color1, _color2); m1 = own - 0.5;"
     "color = rem(own, 1); when(_square, wrapped(p), p)"},
