/* A sweep's manifest and its contact sheet. */
#include <string.h>

#include "base/csv.h"
#include "work/sweep/sweep.h"

static const char *const FIGURES[] = {"samples",    "hits",       "covered",  "mean_x",  "mean_y",
                                      "variance_x", "variance_y", "exponent", "seconds", "message"};
static const char *const STATE_NAMES[JOB_STATES] = {[JOB_PENDING] = "pending",
                                                    [JOB_DONE] = "done",
                                                    [JOB_FAILED] = "failed",
                                                    [JOB_OUTDATED] = "pending"};

static const char PAGE_STYLE[] =
    "body{margin:24px;background:#16171c;color:#ddd;font:14px system-ui,sans-serif}"
    "h1{font-size:20px;font-weight:500}a{color:#8cf}main{display:grid;gap:10px}"
    "figure{margin:0;min-width:0}figcaption{margin-top:4px;font-size:12px;color:#aab;overflow-wrap:"
    "anywhere}"
    "img,.none{display:block;width:100%;box-sizing:border-box}"
    ".none{min-height:110px;padding:8px;background:#2a2b33;color:#f99;font-size:12px;overflow-wrap:"
    "anywhere}";

struct collection {
    const struct sweep *sweep;
    struct text manifest, page;
};

/* A parameter with the name of one of the manifest's own columns gets the prefix "params.". */
static void add_header(struct collection *collection)
{
    const struct grid *grid = &collection->sweep->grid;
    for (size_t k = 0; k < grid->axes.count; k++) {
        const char *name = grid->axes.items[k].name;
        bool taken =
            strcmp(name, "file") == 0 || strcmp(name, "status") == 0 || strcmp(name, "job") == 0;
        for (size_t f = 0; f < COUNT_OF(FIGURES); f++)
            taken = taken || strcmp(name, FIGURES[f]) == 0;
        text_add(&collection->manifest, taken ? "params." : "");
        csv_add(&collection->manifest, name, true);
        text_add(&collection->manifest, ",");
    }
    text_add(&collection->manifest, "file,status,job");
    for (size_t f = 0; f < COUNT_OF(FIGURES); f++)
        csv_add(&collection->manifest, FIGURES[f], false);
    text_add(&collection->manifest, "\n");
}

static void add_row(struct collection *collection, size_t job, enum job_state state,
                    const char *file, const json_t *record)
{
    const struct grid *grid = &collection->sweep->grid;
    for (size_t k = 0; k < grid->axes.count; k++)
        csv_add(&collection->manifest, axis_value(&grid->axes.items[k], job), k == 0);
    text_printf(&collection->manifest, ",%s,%s,%zu", state == JOB_DONE ? file : "",
                STATE_NAMES[state], job);
    for (size_t f = 0; f < COUNT_OF(FIGURES); f++)
        csv_add_json(&collection->manifest, json_object_get(record, FIGURES[f]), false);
    text_add(&collection->manifest, "\n");
}

/* The last parameter of a grid runs along the rows. A plain list of jobs wraps. */
static void begin_page(struct collection *collection)
{
    const struct grid *grid = &collection->sweep->grid;
    const struct scene *scene = &collection->sweep->recipe->scene;
    const size_t columns = grid->axes.items[grid->axes.count - 1].count;
    struct text *page = &collection->page;
    for (int heading = 0; heading < 2; heading++) {
        text_add(page,
                 heading ? "</title>\n<h1>"
                         : "<!doctype html>\n<html lang=\"en\"><meta charset=\"utf-8\">\n<title>");
        text_add_markup(page, *scene->name ? scene->name : "Sweep");
    }
    text_printf(page,
                "</h1>\n<style>%s</style>\n<p>%zu jobs. <a href=\"manifest.csv\">manifest.csv</a> "
                "has their figures.</p>\n",
                PAGE_STYLE, grid_jobs(grid));
    if (columns < grid_jobs(grid))
        text_printf(page,
                    "<main style=\"grid-template-columns:repeat(%zu,minmax(110px,256px))\">\n",
                    columns);
    else
        text_add(page,
                 "<main style=\"grid-template-columns:repeat(auto-fill,minmax(180px,1fr))\">\n");
}

static void add_figure(struct collection *collection, size_t job, enum job_state state,
                       const char *file, const char *thumbnail, const json_t *record)
{
    const struct grid *grid = &collection->sweep->grid;
    struct text *page = &collection->page;
    if (state == JOB_DONE) {
        text_printf(page,
                    "<figure><a href=\"%s\"><img src=\"%s\" alt=\"job %zu\" loading=\"lazy\"></a>",
                    file, thumbnail, job);
    } else {
        text_printf(page, "<figure><div class=\"none\">%s%s", STATE_NAMES[state],
                    state == JOB_FAILED ? ": " : "");
        text_add_markup(page, json_string_of(record, "message"));
        text_add(page, "</div>");
    }
    text_add(page, "<figcaption>");
    for (size_t k = 0; k < grid->axes.count; k++) {
        text_add(page, k ? "<br>" : "");
        text_add_markup(page, grid->axes.items[k].name);
        text_add(page, " = ");
        text_add_markup(page, axis_value(&grid->axes.items[k], job));
    }
    text_add(page, "</figcaption></figure>\n");
}

static enum job_state add_job(struct collection *collection, size_t job, struct error *error)
{
    const struct sweep *sweep = collection->sweep;
    struct arena arena = {0};
    json_t *record = NULL;
    const enum job_state state =
        job_look_up(sweep->folder, job, sweep_key(sweep, job), &record, error);
    if (state == JOB_UNREADABLE)
        return state;
    const json_t *current = state == JOB_DONE || state == JOB_FAILED ? record : NULL;
    const char *file = job_file_written(&arena, job, current, sweep->formats.items[0]);
    add_row(collection, job, state, file, current);
    add_figure(collection, job, state, file, job_thumbnail(&arena, job), current);
    json_decref(record);
    arena_free(&arena);
    return state;
}

/*
 * The lock covers reading the records too. Otherwise a process could overwrite the manifest with
 * one made from older records.
 */
bool sweep_collect(const struct sweep *sweep, size_t counts[JOB_STATES], struct error *error)
{
    struct arena arena = {0};
    struct lock lock = {0};
    struct collection collection = {sweep};
    const char *manifest = arena_format(&arena, "%s/manifest.csv", sweep->folder);
    bool ok = lock_take(&lock, manifest, true, error) == LOCK_TAKEN;
    add_header(&collection);
    begin_page(&collection);
    for (size_t job = 0; ok && job < grid_jobs(&sweep->grid); job++) {
        counts[add_job(&collection, job, error)]++;
        ok = counts[JOB_UNREADABLE] == 0;
    }
    text_add(&collection.page, "</main>\n</html>\n");
    if (ok)
        ok = file_write(manifest, collection.manifest.data, collection.manifest.length, error);
    if (ok)
        ok = file_write(arena_format(&arena, "%s/index.html", sweep->folder), collection.page.data,
                        collection.page.length, error);
    lock_release(&lock);
    text_free(&collection.manifest);
    text_free(&collection.page);
    arena_free(&arena);
    return ok;
}
