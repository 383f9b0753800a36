#include "model/expr/library.h"

#include "base/memory.h"

#define EITHER(body) body, body

const struct expr_function EXPR_FUNCTIONS[] = {
    /* The operators' complex cases. */
    {"/", 2, NULL, "a*conj(b)/norm(b)"},
    {"^", 2, NULL, "if(norm(a) == 0, 0, exp(b*complex(log(norm(a))/2, arg(a))))"},

    {"conj", 1, "a", "complex(re(a), -im(a))"},
    {"norm", 1, "a^2", "re(a)^2 + im(a)^2"},
    {"arg", 1, EITHER("atan2(im(a), re(a))")},
    {"cis", 1, "complex(cos(a), sin(a))", "exp(I*a)"},
    {"abs", 1, NULL, "sqrt(norm(a))"},
    {"if", 3, NULL, "complex(if(re(a), re(b), re(c)), if(re(a), im(b), im(c)))"},

    /* Of the two forms of each part, this takes the one that does not cancel. */
    {"sqrt", 1, NULL,
     "t = sqrt((abs(a) + abs(re(a)))*0.5); s = if(t > 0, abs(im(a))*0.5/t, 0);"
     "complex(if(re(a) < 0, s, t), if(im(a) < 0, -1, 1)*if(re(a) < 0, t, s))"},
    {"cbrt", 1, "sign(a)*abs(a)^(1/3)", "a^(1/3)"},
    {"pow", 2, EITHER("a^b")},
    {"hypot", 2, "sqrt(a^2 + b^2)", NULL},
    {"exp", 1, NULL, "exp(re(a))*cis(im(a))"},
    {"log", 1, NULL, "complex(log(norm(a))*0.5, arg(a))"},
    {"ln", 1, EITHER("log(a)")},
    {"log2", 1, EITHER("log(a)/log(2)")},
    {"log10", 1, EITHER("log(a)/log(10)")},

    {"sin", 1, NULL, "complex(sin(re(a))*cosh(im(a)), cos(re(a))*sinh(im(a)))"},
    {"cos", 1, NULL, "complex(cos(re(a))*cosh(im(a)), -sin(re(a))*sinh(im(a)))"},
    {"tan", 1, "sin(a)/cos(a)", "-I*tanh(I*a)"},
    {"asin", 1, "atan2(a, sqrt((1 - a)*(1 + a)))", "-I*log(I*a + sqrt(1 - a^2))"},
    {"acos", 1, "atan2(sqrt((1 - a)*(1 + a)), a)", "pi/2 - asin(a)"},
    {"atan", 1, "atan2(a, 1)", "I*log((I + a)/(I - a))/2"},

    {"sinh", 1, NULL, "-I*sin(I*a)"},
    {"cosh", 1, "(exp(a) + exp(-a))*0.5", "cos(I*a)"},
    /* Beyond 20 the value no longer changes, but sinh and cosh would overflow. */
    {"tanh", 1, "s = clamp(a, -20, 20); sinh(s)/cosh(s)",
     "s = complex(clamp(re(a), -20, 20), im(a)); sinh(s)/cosh(s)"},
    {"asinh", 1, "sign(a)*log(abs(a) + sqrt(a^2 + 1))", "log(a + sqrt(a^2 + 1))"},
    {"acosh", 1, EITHER("log(a + sqrt(a - 1)*sqrt(a + 1))")},
    {"atanh", 1, EITHER("log((1 + a)/(1 - a))/2")},

    {"ceil", 1, "-floor(-a)", NULL},
    {"frac", 1, "a - floor(a)", NULL},
    {"mod", 2, "a - b*floor(a/b)", NULL},
    {"rem", 2, "a - b*trunc(a/b)", NULL},
    {"sign", 1, "(a > 0) - (a < 0)", NULL},
    {"clamp", 3, "min(max(a, b), c)", NULL},
    {"and", 2, "(a != 0)*(b != 0)", NULL},
    {"or", 2, "max(a != 0, b != 0)", NULL},
    {"not", 1, "a == 0", NULL},
};

const size_t EXPR_FUNCTION_COUNT = COUNT_OF(EXPR_FUNCTIONS);
