// What the tests share.
#include "tests/harness.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

void check_at_most(double value, double limit, const char *what, const char *file, int line) {
    if (value <= limit)
        return;
    print_error("%s: %g is above %g\n", what, value, limit);
    _fail(file, line);
}

void check_contains(const char *text, const char *part, const char *file, int line) {
    if (strstr(text, part))
        return;
    print_error("no '%s' in: %.800s\n", part, text);
    _fail(file, line);
}

void check_exit(const process_result *result, int code, const char *file, int line) {
    if (result->exit_code == code)
        return;
    fprintf(stderr, "exit status %d, not %d\n%s%s", result->exit_code, code, result->out,
            result->err);
    _fail(file, line);
}

bool is_built(const char *precond) {
    const hb_problem problem = {.nx = 9, .nz = 9, .spacing = 1};
    hb_message message;
    hb_plan_solver(&problem, &(hb_options){.precond = precond}, 1, &(hb_plan){0}, &message);
    return !strstr(message.text, "this build has no");
}

int64_t draw(uint64_t *seed, int64_t least, int64_t most) {
    *seed = *seed * 6364136223846793005U + 1442695040888963407U;
    return least + (int64_t)(*seed >> 33U) % (most - least + 1);
}

int enter_scratch_folder(void **state) {
    const char *const data = getenv("HELMBENCH_DATA");
    if (data)
        setenv("HELMBENCH_DATA", absolute_path(data), 1);
    setenv("SOURCE", absolute_path("."), 1);
    setenv("PATH", format("%s:%s", folder_of(folder_of(own_path())), getenv("PATH")), 1);
    *state = mkdtemp(format("/tmp/helmbench-test-XXXXXX"));
    return *state ? chdir(*state) : -1;
}

int leave_scratch_folder(void **state) {
    return chdir("/") || shell("rm -rf %s", (const char *)*state).exit_code;
}

process_result shell(const char *pattern, ...) {
    buffer command;
    va_list arguments;
    va_start(arguments, pattern);
    vfprintf(buffer_open(&command), pattern, arguments);
    va_end(arguments);
    process p = {.arguments = split("bash -c", " "), .time_limit = 300};
    list_add(&p.arguments, buffer_close(&command));
    return process_run(&p);
}

const char *output_of(const char *command) {
    const process_result result = shell("%s", command);
    assert_exit(result, 0);
    return result.out;
}

void assert_refused(const char *command, const char *words) {
    const process_result result = shell("%s", command);
    assert_contains(result.err, words);
    assert_exit(result, 2);
    assert_int_equal(split(result.err, "\n").count, 1);
}

void put_file(const char *path, const char *text) {
    assert_int_equal(write_text(path, text, &(hb_message){{0}}), HB_OK);
}

const char *file_text(const char *path) {
    const char *text = "";
    assert_int_equal(read_text(path, &text, &(hb_message){{0}}), HB_OK);
    return text;
}

const char *data_file(const char *name) {
    const char *const folder = getenv("HELMBENCH_DATA");
    const char *const path = format("%s/%s", folder ? folder : "", name);
    if (!folder || !file_exists(path))
        skip();
    return path;
}
