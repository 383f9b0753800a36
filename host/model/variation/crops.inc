/* Variations that cut the plane to a shape, or bend it into one. */

/*
 * The radius of a polygon with n rounded sides. The direction t is measured in sides, from 0 at the
 * middle of a side to 1/2 at a corner.
 */
#define OUTLINE                                                                                    \
    "outline(t) = (m = when(_roundstr, 2*_roundstr/(n*sin(pi/n))*(2*t)^_roundwidth, none);"        \
    "abs(m + (1 - m)/cos(2*pi/n*t))^_distortion);"

    {"crop", "left=-1 top=-1 right=1 bottom=1 scatter_area zero",
     "low = min(a, c) + I*min(b, d); high = max(a, c) + I*max(b, d);"
     "h(t, p, q, s) = if(t < p, p + e*(q - p)/2*s, if(t > q, q - e*(q - p)/2*s, t));"
     "cut = or(or(x < re(low), x > re(high)), or(y < im(low), y > im(high)));"
     "clear = JW; hide = when(JW, when(_zero, cut, 0), hide);"
     "when(_zero, if(cut, 0, z), h(x, re(low), re(high), u) + I*h(y, im(low), im(high), v))",
     CARRIES},
    {"circlecrop", "radius=1 x y scatter_area zero=1",
     "n = b + I*c; t = z - n; s = abs(t); cut = s > a; clear = when(_zero == 1, cut, 0);"
     "hide = when(JW, clear, hide);"
     "new_depth = when(prefixed, depth, when(JW9, new_depth, w*depth));"
     "if(cut, when(_zero == 1, 0, n + w*(a + u*(clamp(d, -1, 1)/2))/s*t), n + w*t)",
     WEIGHT_INSIDE},
    {"cropn", "power=5 radius=1 scatterdist zero",
     "s = 2*pi/max(abs(a), 2); t = rem(theta + pi, s); m = b/cos(min(t, s - t));"
     "z*if((r > m) != (a > 0), 1, when(_zero == 1, 0, (m + u*(c/2))/r))"},
    {"bcircle", "scale=1 borderwidth",
     "s = abs(a)*r; a*z*if(s <= 1, 1, when(b == 0, 0, (1 + u*(abs(b)/5))/s))"},
    {"smartshape", "power=4 roundstr roundwidth=1 distortion=1 compensation",
     "n = max(_power, 2); s = 2*pi/n;" OUTLINE "q = (theta + pi)*(1/s); k = round(q);"
     "t = when(and(_compensation > 0, _distortion >= 1),"
     "  atan(2*tan(s/2)*abs(q - k))*(1/s), abs(q - k));"
     "r*outline(t)*cis(s*(k + t*sgn(q >= k)) - pi)"},
    /*
     * Cuts to a polygon, or to a sector if n is below 2. With cropmode 2, a point that is cut
     * becomes the last one that was not: m1 and m2 keep its place, m3 its colour and m4 its depth.
     */
    {"smartcrop",
     "power=4 radius=1 roundstr roundwidth=1 distortion=1 edge scatter offset rotation cropmode=1 "
     "static=1",
     "n = abs(_power); s = 2*pi/n;" OUTLINE
     "jitter = _edge*(u - 0.5); spread = _offset + _scatter*v;"
     "p = when(_static > 1, z, entry); pz = when(_static > 1, depth, entry_depth);"
     "size = abs(p); angle = arg(p); q = (angle + pi)*(1/s); reach = outline(abs(q - round(q)));"
     "beyond = when(n >= 2, size > (abs(_radius) + jitter)*reach,"
     "  frac(angle*(0.5/pi) + jitter) > n/2);"
     "cut = when((_power >= 0) == (_radius >= 0), beyond, not(beyond));"
     "kept = w*when(_static == 2, z, entry); kept_depth = w*when(_static == 2, depth, entry_depth);"
     "repeats = _cropmode == 2; vanishes = and(_cropmode == 0, n >= 2);"
     "moved = when(repeats, m1 + I*m2, when(vanishes, none, w*when(n < 2,"
     "  size*cis(pi*if(xi < 0.5, n + spread + jitter, -spread - jitter)),"
     "  when(_cropmode < 0, p*cis(s*_rotation),"
     "    reach*(abs(_radius) + jitter + spread)*cis(angle + s*_rotation)))));"
     "image = if(cut, moved, kept);"
     "image_depth = if(cut, when(repeats, m4, when(vanishes, none, w*pz)), kept_depth);"
     "color = when(repeats, if(cut, m3, color), color);"
     "m1 = when(repeats, re(image), m1); m2 = when(repeats, im(image), m2);"
     "m3 = when(repeats, color, m3); m4 = when(repeats*in_space, image_depth, m4);"
     "added = pick(_static + 1, not(cut), 1, cut, none);"
     "new_depth = image_depth + when(added, depth, none); image + when(added, z, none)",
     WEIGHT_INSIDE},
