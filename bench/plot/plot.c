// `helmbench plot`: the figures of a folder of results, from its CSV files alone.
#include "bench/plot/plot.h"

#include "bench/commands.h"
#include "bench/plot/report.h"
#include "bench/process.h"
#include "bench/results/file.h"
#include "bench/text/files.h"
#include "bench/text/whole_file.h"

#include <string.h>

const char *const figure_formats[] = {"svg", "pdf", "png", NULL};

static const option plot_options[] = {
    {"format", VALUE_TEXT, 0, "NAME", "draw only this format", NAMES_OF(figure_formats)},
    {.name = NULL},
};

static const char *signed_script(const char *script) {
    return format("%s# checksum %s\n", script, hash_text(script));
}

// Moves a script that its user has edited out of the way, to be kept.
static hb_status keep_if_edited(const char *folder, const char *name, hb_message *message) {
    const char *const path = format("%s/%s.gp", folder, name);
    const char *text = "";
    if (!file_exists(path))
        return HB_OK;
    if (read_text(path, &text, message) == HB_OK) {
        const size_t signature = strlen(signed_script(""));
        const int length = strlen(text) > signature ? (int)(strlen(text) - signature) : 0;
        if (equal(text, signed_script(format("%.*s", length, text))))
            return HB_OK;
    }
    const char *kept = format("%s/%s.edited.gp", folder, name);
    for (int n = 2; file_exists(kept); n++)
        kept = format("%s/%s.edited-%d.gp", folder, name, n);
    printf("kept your edited script as %s\n", kept);
    return rename(path, kept) == 0 ? HB_OK : cannot_write(kept, message);
}

// Those of figure_formats that this gnuplot has the terminal for, as plots/style.gp opens them.
static list drawable_formats(void) {
    process p = {.arguments = split("gnuplot -d -e", " ")};
    list_add(&p.arguments, "print GPVAL_TERMINALS");
    const list terminals = split(process_run(&p).err, " \n");
    list formats = {0};
    for (const char *const *ending = figure_formats; *ending; ending++)
        if (list_has(terminals, equal(*ending, "svg") ? *ending : format("%scairo", *ending)))
            list_add(&formats, *ending);
    return formats;
}

hb_status check_gnuplot(const char *wanted, list *formats, hb_message *message) {
    if (!is_on_path("gnuplot"))
        return REFUSE(message,
                      "cannot find gnuplot; install it (gnuplot-nox on Debian and Ubuntu), "
                      "or 'module load gnuplot'");
    const list drawable = drawable_formats();
    *formats = wanted ? split(wanted, "") : drawable;
    if (wanted ? list_has(drawable, wanted) : drawable.count > 0)
        return HB_OK;
    return REFUSE(message, "this gnuplot cannot draw %s; use %sone that was built with cairo",
                  wanted ? wanted : "svg, pdf or png",
                  drawable.count ? format("%s, or ", join(drawable, " or ")) : "");
}

hb_status run_gnuplot(const char *script, const char *file_format, const char *target,
                      hb_message *message) {
    whole_file file;
    TRY(whole_file_begin(&file, target, message));
    // The script draws to standard output, so that no path passes through gnuplot's parser.
    process p = {.arguments = split("gnuplot -d -e", " "),
                 .environment = split("LC_ALL=C", ""),
                 .output_file = file.draft};
    list_add(&p.arguments, format("format='%s'; to_stdout=1", file_format));
    list_add(&p.arguments, absolute_path(script));
    const process_result result = process_run(&p);
    return whole_file_end(&file,
                          result.exit_code == 0
                              ? HB_OK
                              : FAIL(message, HB_FAILED, "gnuplot could not draw '%s': %s", target,
                                     process_complaint(&result)),
                          message);
}

static hb_status draw(const char *folder, const figure *f, list formats, hb_message *message) {
    const char *const script = format("%s/%s.gp", folder, f->name);
    TRY(keep_if_edited(folder, f->name, message));
    TRY(write_text(script, signed_script(f->script), message));
    for (size_t i = 0; i < formats.count; i++)
        TRY(run_gnuplot(script, formats.items[i],
                        format("%s/%s.%s", folder, f->name, formats.items[i]), message));
    const char *const endings = join(formats, ",");
    printf("figure: %s/%s.%s\n", folder, f->name,
           formats.count > 1 ? format("{%s}", endings) : endings);
    return HB_OK;
}

hb_status plot_folder(const char *folder, const char *only, hb_message *message) {
    const list paths = files_in(folder, ".csv");
    figures all = {0};
    list sections = {0};
    for (size_t i = 0; i < paths.count; i++) {
        result_table rows;
        results_kind kind = NEITHER;
        TRY(results_read(paths.items[i], &rows, &kind, message));
        if (kind == NEITHER)
            continue;
        const size_t before = all.count;
        add_figures(stem_of(paths.items[i]), rows, &all);
        const char *const shown = !only ? "svg" : equal(only, "pdf") ? NULL : only;
        const figures own = {all.count > before ? all.items + before : NULL, all.count - before};
        list_add(&sections, report_section(stem_of(paths.items[i]), rows, kind, own, shown));
        if (own.count == 0)
            printf("no figure from %s: none of its runs passed its check on cores of its own\n",
                   paths.items[i]);
    }
    if (sections.count == 0)
        return REFUSE(message,
                      "there is no CSV file of results in '%s'; name the folder that you "
                      "gave as --out",
                      folder);
    list formats;
    TRY(check_gnuplot(only, &formats, message));
    if (!only && formats.count + 1 < sizeof figure_formats / sizeof *figure_formats)
        fprintf(stderr,
                "helmbench: warning: this gnuplot draws only %s; one that was built with cairo "
                "adds PDF and PNG\n",
                join(formats, " and "));
    const char *const figure_folder = format("%s/figures", folder);
    TRY(make_folder(figure_folder, message));
    for (size_t i = 0; i < all.count; i++)
        TRY(draw(figure_folder, &all.items[i], formats, message));
    const char *const report = format("%s/report.html", folder);
    TRY(write_text(report, report_page(stem_of(absolute_path(folder)), sections), message));
    printf("report: %s\n", report);
    return HB_OK;
}

static hb_status plot(list arguments, hb_message *message) {
    const char *only = NULL;
    list operands;
    TRY(command_parse(&plot_command, arguments, &only, &operands, message));
    return plot_folder(operands.items[0], only, message);
}

const command plot_command = {.name = "plot",
                              .operands = "DIR [options]",
                              .summary = "Draw the figures and the report of a folder of results",
                              .options = plot_options,
                              .least_operands = 1,
                              .most_operands = 1,
                              .run = plot};
