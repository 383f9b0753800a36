/*
 * A formula may use the point z = x + Iy with its r, r2 = r^2, theta (from the x axis) and phi
 * (from the y axis); the weight w; the map's coefficients A to F, where z = (Ax + Cy + E,
 * Bx + Dy + F); eps; the uniform draws u, v and xi; and g, which is roughly Gaussian.
 */
#include "scene/variations.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

const char VARIATION_POINT_NAMES[] =
    "x = re(z); y = im(z); r2 = norm(z); r = sqrt(r2); eps = 1e-10;"
    "theta = atan2(y, x); phi = atan2(x, y); z";
const char VARIATION_DRAW_NAMES[] = "g = g1 + g2 + g3 + g4 - 2; g";

/* The angle t, folded into a wedge that repeats n times with a gap of p. */
#define WEDGE "cis(t - a*n*t/(2*pi) + a*floor((n*t + pi)/(2*pi)))"

const struct variation VARIATIONS[] = {
    {"linear", "", "z", WEIGHT_SCALES},
    {"sinusoidal", "", "sin(x) + I*sin(y)", WEIGHT_SCALES},
    {"spherical", "", "z/(r2 + eps)", WEIGHT_SCALES},
    {"swirl", "", "I*z*cis(-r2)", WEIGHT_SCALES},
    {"horseshoe", "", "z^2/(r + eps)", WEIGHT_SCALES},
    {"polar", "", "phi*(1/pi) + I*(r - 1)", WEIGHT_SCALES},
    {"handkerchief", "", "r*(sin(phi + r) + I*cos(phi - r))", WEIGHT_SCALES},
    {"heart", "", "r*(sin(phi*r) - I*cos(phi*r))", WEIGHT_SCALES},
    {"disc", "", "t = pi*r; (sin(t) + I*cos(t))*phi*(1/pi)", WEIGHT_SCALES},
    {"spiral", "", "s = r + eps; (y/r + sin(s) + I*(x/r - cos(s)))/s", WEIGHT_SCALES},
    {"hyperbolic", "", "s = r + eps; (x/s + I*y*s)/r", WEIGHT_SCALES},
    {"diamond", "", "(x*cos(r) + I*y*sin(r))/r", WEIGHT_SCALES},
    {"ex", "", "s = sin(phi + r)^3; t = cos(phi - r)^3; r*(s + t + I*(s - t))", WEIGHT_SCALES},
    {"julia", "", "if(u < 0.5, 1, -1)*sqrt(r)*cis(phi*0.5)", WEIGHT_SCALES},
    {"bent", "", "min(x, 2*x) + I*max(y, y*0.5)", WEIGHT_SCALES},
    {"waves", "", "z + C*sin(y*(1/(E^2 + eps))) + I*D*sin(x*(1/(F^2 + eps)))", WEIGHT_SCALES},
    {"fisheye", "", "2*(y + I*x)/(r + 1)", WEIGHT_SCALES},
    {"popcorn", "", "z + E*sin(tan(3*y)) + I*F*sin(tan(3*x))", WEIGHT_SCALES},
    {"exponential", "", "exp(x - 1)*cis(pi*y)", WEIGHT_SCALES},
    {"power", "", "r^(x/r)*(y + I*x)/r", WEIGHT_SCALES},
    {"cosine", "", "cos(pi*x + I*y)", WEIGHT_SCALES},
    {"rings", "", "s = E^2 + eps; (rem(r + s, 2*s) - s + r - r*s)*(y + I*x)/r", WEIGHT_SCALES},
    {"fan", "", "s = pi*(E^2 + eps)/2; r*cis(phi - if(rem(phi + F, 2*s) > s, s, -s))",
     WEIGHT_SCALES},
    {"blob", "low high=1 waves=1", "z*(a + (b - a)/2*(1 + sin(c*phi)))", WEIGHT_SCALES},
    {"pdj", "a b c d", "sin(a*y) - cos(b*x) + I*(sin(c*x) - cos(d*y))", WEIGHT_SCALES},
    {"fan2", "x y", "s = pi*(a^2 + eps)/2; z*if(rem(phi + b, 2*s) > s, cis(s), cis(-s))",
     WEIGHT_SCALES},
    /* flam3 keeps k in an int, and flames with val near 0 rely on how that overflows. */
    {"rings2", "val",
     "s = a^2 + eps; k = floor((r + s)/(2*s)); z*(2 - s - 2*s*if(k < 2^31, k, -2^31)/r)",
     WEIGHT_SCALES},
    {"eyefish", "", "2*z/(r + 1)", WEIGHT_SCALES},
    {"bubble", "", "4*z/(r2 + 4)", WEIGHT_SCALES},
    {"cylinder", "", "sin(x) + I*y", WEIGHT_SCALES},
    {"perspective", "angle dist", "t = pi*a/2; b*(x + I*y*cos(t))/(b - y*sin(t))", WEIGHT_SCALES},
    {"noise", "", "t = 2*pi*u; v*(x*cos(t) + I*y*sin(t))", WEIGHT_SCALES},
    {"julian", "power=1 dist=1", "r2^(b/a/2)*cis((theta + 2*pi*floor(u*abs(a)))*(1/a))",
     WEIGHT_SCALES},
    {"juliascope", "power=1 dist=1",
     "k = floor(u*abs(a)); r2^(b/a/2)*cis((if(frac(k*0.5), -theta, theta) + 2*pi*k)*(1/a))",
     WEIGHT_SCALES},
    {"blur", "", "v*cis(2*pi*u)", BLUR_SCALED},
    {"gaussian_blur", "", "g*cis(2*pi*u)", BLUR_SCALED},
    {"radial_blur", "angle", "t = pi*a/2; z*(cis(w*sin(t)*g) + w*cos(t)*g - 1)", WEIGHT_INSIDE},
    {"pie", "slices=6 rotation thickness=0.5", "xi*cis(b + 2*pi/a*(trunc(a*u + 0.5) + c*v))",
     BLUR_SCALED},
    {"ngon", "sides=5 power=3 circle=1 corners=2",
     "s = 2*pi/a; t = mod(theta, s); z*(c - d + d/(cos(t - s*(t > s/2)) + eps))/(r2^(b/2) + eps)",
     WEIGHT_SCALES},
    {"curl", "c1=1 c2", "z/(1 + a*z + b*z^2)", WEIGHT_SCALES},
    {"rectangles", "x=1 y=1",
     "if(a == 0, x, 2*a*floor(x/a) + a - x) + I*if(b == 0, y, 2*b*floor(y/b) + b - y)",
     WEIGHT_SCALES},
    {"arch", "", "t = pi*w*u; w*sin(t)*(1 + I*tan(t))", BLUR_INSIDE},
    {"tangent", "", "(sin(x) + I*sin(y))/cos(y)", WEIGHT_SCALES},
    {"square", "", "u - 0.5 + I*(v - 0.5)", BLUR_SCALED},
    {"rays", "", "w^2*tan(pi*w*u)*(cos(x) + I*sin(y))/(r2 + eps)", WEIGHT_INSIDE},
    {"blade", "", "t = w*r*u; w*x*(cos(t) + sin(t) + I*(cos(t) - sin(t)))", WEIGHT_INSIDE},
    {"secant2", "", "t = cos(w*r); w*(x + I*(1/t - if(t >= 0, 1, -1)))", WEIGHT_INSIDE},
    {"twintrian", "",
     "t = w*r*u; s = if(t == 0, -30, log10(sin(t)^2) + cos(t)); w*x*(s + I*(s - pi*sin(t)))",
     WEIGHT_INSIDE},
    {"cross", "", "z/sqrt(((x - y)*(x + y))^2 + eps)", WEIGHT_SCALES},
    {"disc2", "rot twist",
     "t = pi*a*(x + y); k = 1 + if(b > 0, 1, -1)*max(abs(b) - 2*pi, 0);"
     "(sin(t) + k*(cos(b) - 1) + I*(cos(t) + k*sin(b)))*phi*(1/pi)",
     WEIGHT_SCALES},
    {"super_shape", "rnd m n1=1 n2=1 n3=1 holes",
     "t = (b*theta + pi)*0.25; k = clamp(a, 0, 1);"
     "(k*u + r - k*r - f)*(abs(cos(t))^d + abs(sin(t))^e)^(-1/c)*z/r",
     WEIGHT_SCALES},
    {"flower", "petals holes", "(u - b)*cos(a*theta)*z/r", WEIGHT_SCALES},
    {"conic", "eccentricity=1 holes", "a*(u - b)*z/(r + a*x)", WEIGHT_SCALES},
    {"parabola", "height width", "a*u*sin(r)^2 + I*b*v*cos(r)", WEIGHT_SCALES},
    {"bent2", "x=1 y=1", "if(x < 0, a*x, x) + I*if(y < 0, b*y, y)", WEIGHT_SCALES},
    {"bipolar", "shift",
     "t = atan2(2*y, r2 - 1)*(1/pi) - a;"
     "log(norm(z + 1)/norm(z - 1))*(0.5/pi) + I*(t - 2*round(t*0.5))",
     WEIGHT_SCALES},
    {"boarders", "",
     "n = round(x) + I*round(y); s = z - n;"
     "n + s*(0.5 + if(u < 0.75, 0.25/max(abs(re(s)), abs(im(s))), 0))",
     WEIGHT_SCALES},
    {"butterfly", "", "4*(x + 2*I*y)*sqrt(abs(x*y)/(3*pi*(x^2 + 4*y^2 + eps)))", WEIGHT_SCALES},
    {"cell", "size=1",
     "j = floor(x/a); k = floor(y/a);"
     "if(a == 0, conj(z), conj(z + a*(if(j >= 0, j, -3*j - 1) + I*if(k >= 0, k, -3*k - 1))))",
     WEIGHT_SCALES},
    {"cpow", "r=1 i power=1", "exp((a + I*b)/c*log(z) + I*(2*pi/c)*floor(c*u))", WEIGHT_SCALES},
    {"curve", "xamp yamp xlength=1 ylength=1",
     "z + a*exp(-y^2*(1/max(c^2, eps^2))) + I*b*exp(-x^2*(1/max(d^2, eps^2)))", WEIGHT_SCALES},
    /* Rounding can take m below 1, or x/m above it, where the mathematics cannot. */
    {"edisc", "",
     "m = max((abs(z + 1) + abs(z - 1))*0.5, 1); s = log(m + sqrt(m - 1)); t = acos(clamp(x/m, -1, "
     "1));"
     "(cosh(t)*cos(s) + I*if(y > 0, 1, -1)*sinh(t)*sin(s))*(1/11.57034632)",
     WEIGHT_SCALES},
    {"elliptic", "",
     "m = (abs(z + 1) + abs(z - 1))*0.5;"
     "(asin(clamp(x/m, -1, 1)) + I*if(y > 0, 1, -1)*log(m + sqrt(max(m - 1, 0))))*(2/pi)",
     WEIGHT_SCALES},
    {"escher", "beta", "exp((1 + cis(a))/2*log(z))", WEIGHT_SCALES},
    /* The divisor is cosh(x) - cos(y), in a form that does not cancel near the origin. */
    {"foci", "", "(sinh(x) + I*sin(y))/(2*(sinh(x*0.5)^2 + sin(y*0.5)^2))", WEIGHT_SCALES},
    {"lazysusan", "x y spin space twist",
     "n = a - I*b; t = abs(z - n); n + w*(z - n)*if(t < w, cis(c + e*(w - t)), 1 + d/t)",
     WEIGHT_INSIDE},
    {"loonie", "", "w*z*if(r2 < w^2, sqrt(w^2/r2 - 1), 1)", WEIGHT_INSIDE},
    {"pre_blur", "", "g*cis(2*pi*u)", BLUR_SCALED},
    {"modulus", "x y",
     "if(x > a, rem(x + a, 2*a) - a, if(x < -a, a - rem(a - x, 2*a), x)) +"
     "I*if(y > b, rem(y + b, 2*b) - b, if(y < -b, b - rem(b - y, 2*b), y))",
     WEIGHT_SCALES},
    {"oscilloscope", "separation=1 frequency=3.141592653589793 amplitude=1 damping",
     "x + I*if(abs(y) > a + c*exp(-d*abs(x))*cos(2*pi*b*x), y, -y)", WEIGHT_SCALES},
    {"polar2", "", "(phi + I*log(r2)*0.5)*(1/pi)", WEIGHT_SCALES},
    {"popcorn2", "x y c", "z + a*sin(tan(c*y)) + I*b*sin(tan(c*x))", WEIGHT_SCALES},
    {"scry", "", "z/(r*(r2 + 1/(w + eps)))", WEIGHT_INSIDE},
    {"separation", "x y xinside yinside",
     "if(x > 0, 1, -1)*sqrt(x^2 + a^2) - c*x + I*(if(y > 0, 1, -1)*sqrt(y^2 + b^2) - d*y)",
     WEIGHT_SCALES},
    {"split", "xsize ysize", "if(cos(pi*b*y) >= 0, x, -x) + I*if(cos(pi*a*x) >= 0, y, -y)",
     WEIGHT_SCALES},
    {"splits", "x y", "z + if(x >= 0, a, -a) + I*if(y >= 0, b, -b)", WEIGHT_SCALES},
    {"stripes", "space warp", "t = x - floor(x + 0.5); x - a*t + I*(y + b*t^2)", WEIGHT_SCALES},
    {"wedge", "angle hole count=1 swirl", "t = theta + d*r; n = c; (r + b)*" WEDGE, WEIGHT_SCALES},
    {"wedge_julia", "angle count=1 power=1 dist",
     "t = (theta + 2*pi*floor(u*abs(c)))*(1/c); n = b; r2^(d/c/2)*" WEDGE, WEIGHT_SCALES},
    {"wedge_sph", "angle hole count=1 swirl",
     "s = 1/(r + eps); t = theta + d*s; n = c; (s + b)*" WEDGE, WEIGHT_SCALES},
    {"whorl", "inside outside", "w*z*cis(if(r < w, a, b)/(w - r))", WEIGHT_INSIDE},
    {"waves2", "scalex scaley freqx freqy", "z + a*sin(c*y) + I*b*sin(d*x)", WEIGHT_SCALES},
    {"exp", "", "exp(z)", WEIGHT_SCALES},
    {"log", "", "log(z)", WEIGHT_SCALES},
    {"sin", "", "sin(z)", WEIGHT_SCALES},
    {"cos", "", "cos(z)", WEIGHT_SCALES},
    {"tan", "", "tan(z)", WEIGHT_SCALES},
    {"sec", "", "1/cos(x + I*clamp(y, -40, 40))", WEIGHT_SCALES},
    {"csc", "", "1/sin(x + I*clamp(y, -40, 40))", WEIGHT_SCALES},
    {"cot", "", "1/tan(z)", WEIGHT_SCALES},
    {"sinh", "", "sinh(z)", WEIGHT_SCALES},
    {"cosh", "", "cosh(z)", WEIGHT_SCALES},
    {"tanh", "", "tanh(z)", WEIGHT_SCALES},
    {"sech", "", "1/cosh(clamp(x, -40, 40) + I*y)", WEIGHT_SCALES},
    {"csch", "", "1/sinh(clamp(x, -40, 40) + I*y)", WEIGHT_SCALES},
    {"coth", "", "1/tanh(conj(z))", WEIGHT_SCALES},
    {"auger", "freq=1 weight=0.5 sym scale=1",
     "z + b*(c*(d/2 + abs(x))*sin(a*y) + I*(d/2 + abs(y))*sin(a*x))", WEIGHT_SCALES},
    {"flux", "spread",
     "w*(2 + a)*sqrt(sqrt(norm(z + w)/norm(z - w)))*cis((arg(z - w) - arg(z + w))*0.5)",
     WEIGHT_INSIDE},
    {"mobius", "re_a im_a re_b im_b re_c im_c re_d im_d",
     "((a + I*b)*z + c + I*d)/((e + I*f)*z + p7 + I*p8)", WEIGHT_SCALES},

    {"hemisphere", "", "z/sqrt(r2 + 1)", WEIGHT_SCALES},
    {"spherical3D", "", "z/r2", WEIGHT_SCALES},
    {"sineblur", "power=1", "cis(2*pi*u)*acos(clamp(2*v^a - 1, -1, 1))*(1/pi)", BLUR_SCALED},
    {"blur_circle", "", "sqrt(v)*cis(2*pi*u)", BLUR_SCALED},
    {"blur_zoom", "length x y", "n = b - I*c; n + (z - n)*(1 + a*u)", WEIGHT_SCALES},
    {"blur_linear", "length angle", "z + a*cis(b)*u", WEIGHT_SCALES},
    {"glynnia", "",
     "s = sqrt(r + x); (if(r > 1, s, -s) + I*if(u <= 0.5, y, -y)/s)/(sqrt(2)*if(u <= 0.5, r, 1))",
     WEIGHT_SCALES},
    {"bwraps", "cellsize=1 space gain=1 inner_twist outer_twist",
     "n = a*(floor(x/a) + 0.5 + I*(floor(y/a) + 0.5)); R = a/(2 + 2*b^2); k = c^2 + 1e-6;"
     "m = if(k*R > 2, 1, 4*k*R/((k*R)^2 + 4)); t = k*(z - n); s = 4/m*t/(norm(t) + 4);"
     "if(a == 0, z, if(norm(z - n) > R^2, z, n + R*s*cis(-d - (e - d)*norm(s))))",
     WEIGHT_SCALES},
    {NULL, NULL, NULL, WEIGHT_SCALES},
};

static const struct variation *find_exactly(const char *name)
{
    for (const struct variation *variation = VARIATIONS; variation->name; variation++)
        if (strcasecmp(variation->name, name) == 0)
            return variation;
    return NULL;
}

const struct variation *variation_find(const char *name, enum variation_stage *stage)
{
    *stage = !strncasecmp(name, "pre_", 4)    ? STAGE_PRE
             : !strncasecmp(name, "post_", 5) ? STAGE_POST
                                              : STAGE_PLAIN;
    const struct variation *variation = find_exactly(name);
    return variation || *stage == STAGE_PLAIN ? variation : find_exactly(strchr(name, '_') + 1);
}

size_t variation_parameters(const struct variation *variation,
                            struct variation_parameter parameters[MOST_VARIATION_PARAMETERS])
{
    size_t count = 0;
    for (const char *at = variation->parameters; *at; count++) {
        const size_t length = strcspn(at, "= ");
        parameters[count] = (struct variation_parameter){
            .usual = at[length] == '=' ? strtod(at + length + 1, NULL) : 0};
        memcpy(parameters[count].name, at, length);
        at += strcspn(at, " ");
        at += strspn(at, " ");
    }
    return count;
}
