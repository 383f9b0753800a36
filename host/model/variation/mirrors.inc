/* Variations that choose one of several symmetric copies, or that change the map's coordinates. */

    /* The eight symmetries of a square. */
    {"sym_ng12", "space spacex spacey",
     "p = z + a*(1 + I); p = if(xi < 0.5, p, im(p) + I*re(p)) + b + I*c;"
     "sgn(u < 0.5)*re(p) + I*sgn(v < 0.5)*im(p)"},
    /* Six of the symmetries of a hexagon, each at two places. */
    {"sym_ng15", "radius stepx stepy",
     "p = z + abs(a)*sqrt(0.5)*(1 + I); turn = 0.866 + 0.5*I;"
     "pick(6*u, -I*p, -I*conj(p), turn*p, turn*conj(p), -conj(turn)*p, -conj(turn*p)) +"
     "  sgn(v < 0.5)*(b + I*c)/2"},
    /* With post_, the prepost_ variations change coordinates. With pre_ they do the inverse. */
    {"prepost_mobius", "re_a=1 re_b re_c re_d=1 im_a im_b im_c im_d",
     "A = _re_a + I*_im_a; B = _re_b + I*_im_b; C = _re_c + I*_im_c; D = _re_d + I*_im_d;"
     "when(w == 0, z, when(post, w*(A*z + B)/(C*z + D), (D*z - B)/(A - C*z)*(1/w)))",
     WEIGHT_INSIDE},
    {"prepost_circlize", "n=4 rotation=45 reverse",
     "k = cos(pi/a)/cos(mod(theta - pi/180*b, 2*pi/a) - pi/a);"
     "z*(1 - w + w*when(post == _reverse, 1/k, k))",
     WEIGHT_INSIDE},
    {"prepost_affine", "scale_x=1 scale_y=1 scale_z=1 yaw pitch roll move_x move_y move_z",
     "turn(degrees) = cis(sgn(post)*pi/180*degrees);"
     "xy = w*(a*x + I*b*y)*turn(_yaw); yz = (im(xy) + I*w*c*depth)*turn(_pitch);"
     "xz = (re(xy) + I*im(yz))*turn(_roll);"
     "back_xz = (x - _move_x + I*(depth - _move_z))*turn(_roll);"
     "back_yz = (y - _move_y + I*im(back_xz))*turn(_pitch);"
     "back_xy = (re(back_xz) + I*re(back_yz))*turn(_yaw);"
     "new_depth = when(w == 0, depth, when(post, im(xz) + _move_z, im(back_yz)*(1/(w*c))));"
     "when(w == 0, z, when(post, re(xz) + _move_x + I*(re(yz) + _move_y),"
     "  re(back_xy)*(1/(w*a)) + I*im(back_xy)*(1/(w*b))))",
     WEIGHT_INSIDE},
