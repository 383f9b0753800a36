#include "work/command/options.h"

#include <string.h>

enum {
    READS_SCENE = RENDER | SWEEP | ANALYZE | ORBIT | COLLAGE | CONVERT | BENCH,
    SAMPLES = RENDER | SWEEP | CONVERT,
    DRAWS = SAMPLES | DEVELOP | MERGE | ORBIT,
    WALKS = RENDER | SWEEP | BENCH,
    SUBMITS = RENDER | SWEEP
};

/* clang-format off */
const struct option OPTIONS[] = {
    {"output", "FILE", RENDER | DEVELOP | MERGE, "(or -o) a .tif, .png, .npy or .cwh to write; repeatable"},
    {"output", "DIR", SWEEP, "(or -o) the folder to fill"},
    {"output", "FILE", ORBIT, "(or -o) draw the path as dots in a .tif or .png; repeatable"},
    {"output", "FILE", CONVERT, "(or -o) the scene to write; default: standard output"},
    {"output", "FILE", BENCH, "(or -o) save the run as .json or .csv, or its chart as .svg; repeatable"},

    {"entry", "NAME|NUMBER", READS_SCENE, "pick from a file of several; render also takes `all`"},
    {"skip-unknown", NULL, READS_SCENE, "go on without the flame variations that chaoswalk lacks"},
    {"set", "NAME=VALUE", READS_SCENE, "override a parameter, or a path like maps.2.p; repeatable"},
    {"view", "X0:X1,Y0:Y1", READS_SCENE | DISTANCE, "the part of the plane to show; X0:X1 on the line"},
    {"state", "NAME", SAMPLES, "count only the points in this state or vertex; repeatable"},
    {"samples", "N", SAMPLES, "how many points: 1e9, 500M, 20G", "render"},
    {"quality", "Q", SAMPLES, "the same, as samples a pixel; default 100", "render"},
    {"noise", "N", SAMPLES, "as many as leave this grain, in 255ths; 2 is clean. Implies guided", "render"},
    {"seed", "N", READS_SCENE, "64 bits; default 0", "render"},
    {"sampling", "auto|plain|focused|guided", SAMPLES, "how samples are placed", "render"},

    {"size", "WxH", DRAWS | ANALYZE | BENCH, "pixels, or a print size: A0, A3-landscape, 24x36in, 60x90cm", "image"},
    {"dpi", "N", DRAWS, "pixels an inch; default 300", "image"},
    {"bleed", "LENGTH", DRAWS, "more of the picture on every side: 3mm, 0.125in, 36px", "image"},
    {"crop", "WxH+X+Y", DRAWS, "only these pixels of the picture, from its top left", "image"},
    {"color", "map|state|density|gray", DRAWS, "what colour shows; the last two keep counts only", "image"},
    {"palette", "NAME|FILE|STOPS", DRAWS, "a built-in palette, a .map, .ugr or .gradient file, or stops like '#102040,0.7:#ff8800,#fff'", "image"},
    {"palette-steps", "true|false", DRAWS, "give each stop an equal part, unblended", "image"},
    {"mix", "coordinate|rgb", DRAWS, "average places in the palette, or their colours", "image"},
    {"background", "COLOR", DRAWS, "'#rrggbb', black, white, dark or light", "image"},
    {"background-corners", "COLORS", DRAWS, "a graded ground: upper left, upper right, lower left, lower right", "image"},
    {"transparent", NULL, DRAWS, "write alpha in place of the background", "image"},
    {"alpha", "straight|premultiplied", DRAWS, "of a transparent TIFF; Photoshop wants premultiplied", "image"},
    {"exposure", "STOPS", DRAWS, "brighter above 0, darker below", "image"},
    {"brightness", "B", DRAWS, "flam3's absolute brightness; default 0, which is automatic", "image"},
    {"knee", "DENSITY", DRAWS, "with --brightness: the density at which light turns logarithmic", "image"},
    {"line-weight", "W", DRAWS, "how far thin parts of a large picture are strengthened; 0 is not at all", "image"},
    {"gamma", "G", DRAWS, "higher shows more of what is faint; default 2.2", "image"},
    {"gamma-threshold", "T", DRAWS, "below this light the gamma curve is straight", "image"},
    {"vibrancy", "V", DRAWS, "1 applies gamma to the light, 0 to each colour", "image"},
    {"highlight", "P", DRAWS, "how fast what is too bright turns white; negative clips", "image"},
    {"saturation", "S", DRAWS, "0 is gray, 1 is as it is, and more is more vivid", "image"},
    {"curves", "POINTS", DRAWS, "map each colour through points like '0:0,0.5:0.6,1:1'", "image"},
    {"supersample", "K", DRAWS, "K x K cells a pixel", "image"},
    {"filter", "NAME", DRAWS, "from cells to pixels: mitchell, gaussian, lanczos3, box and others", "image"},
    {"filter-width", "PIXELS", DRAWS, "the filter's scale", "image"},
    {"smooth", "PIXELS", DRAWS, "spread a lone hit this far, and denser cells less", "image"},
    {"smooth-least", "PIXELS", DRAWS, "spread even the densest cells this far", "image"},
    {"smooth-curve", "K", DRAWS, "how fast the spread falls with the hits", "image"},
    {"depth", "16|8|32", DRAWS, "bits a sample in a TIFF; 8 is dithered, 32 is linear and unclipped", "image"},
    {"compression", "deflate|none", DRAWS, "of a TIFF", "image"},
    {"profile", "FILE.icc", DRAWS, "convert to this RGB or CMYK profile and embed it; default sRGB", "image"},
    {"intent", "relative|perceptual|saturation|absolute", DRAWS, "how colours are fitted into the profile", "image"},
    {"black-point-compensation", "true|false", DRAWS, "map black to the profile's darkest; default true", "image"},

    {"device", "N|all|TEXT", WALKS | DEVICES, "a number from `devices`, all GPUs, part of a name, or a comma list"},
    {"kernel", "auto|portable|cpu", WALKS, "both give the same counts"},
    {"device-memory", "SIZE", WALKS, "a cap on what is taken of each device's memory, such as 6G"},
    {"memory", "SIZE", SUBMITS | DEVELOP | MERGE, "a cap on the process's memory, such as 2G"},
    {"checkpoint", "FILE.cwh", RENDER, "save progress there; the same command resumes"},
    {"checkpoint-every", "SECONDS", SUBMITS, "between saves; default 300"},
    {"shard", "K/N", SUBMITS, "do part K, from 0, of N"},
    {"scene", "SCENE", MERGE, "take the look from this scene, and refuse shards that are not its finished render"},
    {"method", "chaos|operator|set", RENDER, "the chaos game, or iterate the Markov or the Hutchinson operator"},
    {"rounds", "N", RENDER, "of an operator; default: until it settles"},
    {"guide", "FILE.cwh", RENDER, "for guided sampling: use the guide of that histogram"},
    {"verify", NULL, RENDER, "fail unless the histogram has the exact moments"},

    {"vary", "NAME=VALUES", SWEEP, "a parameter or a path; FROM:TO:COUNT or a comma list; repeatable, to make a grid"},
    {"rows", "FILE.csv", SWEEP, "a job for each row, under a header of parameters or paths"},
    {"format", "tif,png,npy,cwh", SWEEP, "what each job writes; default tif"},
    {"fixed", NULL, SWEEP, "give all jobs one view and one exposure, for an animation"},
    {"no-manifest", NULL, SWEEP, "leave the manifest and the page to a later --collect"},
    {"collect", NULL, SWEEP, "render nothing; only write the manifest and the page"},

    {"slurm", NULL, SUBMITS, "submit the work as a Slurm job array"},
    {"shards", "N", SUBMITS, "with --slurm: the number of tasks"},
    {"sbatch", "OPTION", SUBMITS, "with --slurm: pass this to sbatch, like --sbatch=--gres=gpu:1; repeatable"},
    {"sbatch-gather", "OPTION", SUBMITS, "with --slurm: the same, only for the jobs that merge or collect"},
    {"fan-in", "N", RENDER, "with --slurm: the most files that one job merges; default 16, or 1000 if focused"},
    {"dry-run", NULL, SUBMITS, "say what a render will take; with --slurm, print the scripts and submit nothing"},
    {"wait", NULL, SUBMITS, "with --slurm: return when it is all done"},

    {"order", "N", ANALYZE, "the highest degree of the moments; default 2"},
    {"derivative", "NAME", ANALYZE, "also give the moments' derivatives in this parameter"},
    {"steps", "N", ORBIT, "default 1000"},
    {"dot", "PIXELS", ORBIT, "the radius of a dot; default 1/400 of the width"},

    {"quick", NULL, BENCH, "a few short cases"},
    {"csv", NULL, BENCH, "print CSV in place of the table"},
    {"compare", NULL, BENCH, "compare the two saved .json runs that are given as operands"},
    {"test", NULL, DEVICES, "run the known-answer self-test on each"},
    {"tune", NULL, DEVICES, "measure and remember the best launch settings for each"},
    {"man", NULL, HELP, "print the manual page"},
    {"completion", NULL, HELP, "print the completion script for bash"},

    {"json", NULL, EVERY_COMMAND, "print one JSON object, and nothing else, on standard output"},
    {"quiet", NULL, EVERY_COMMAND, "no progress and no summary"},
    {"help", NULL, EVERY_COMMAND, "describe the command"},
    {NULL},
};
/* clang-format on */

bool option_is_for_slurm(const struct option *option)
{
    static const char PREFIX[] = "with --slurm:";
    return strcmp(option->name, "slurm") == 0 || strncmp(option->help, PREFIX, strlen(PREFIX)) == 0;
}
