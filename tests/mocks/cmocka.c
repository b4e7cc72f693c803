// The little of cmocka that the kernels' tests call, for a processor that it is not installed for.
// The first failure ends the program.
#include "tests/harness.h"

#include <stdlib.h>

// NOLINTBEGIN(bugprone-reserved-identifier)
void _fail(const char *const file, const int line) {
    fprintf(stderr, "%s:%d: FAILED\n", file, line);
    exit(EXIT_FAILURE);
}

void _assert_true(const LargestIntegralType result, const char *const expression,
                  const char *const file, const int line) {
    if (!result) {
        fprintf(stderr, "%s\n", expression);
        _fail(file, line);
    }
}

void _assert_int_equal(const LargestIntegralType a, const LargestIntegralType b,
                       const char *const file, const int line) {
    _assert_true(a == b, "two numbers differ", file, line);
}

int _cmocka_run_group_tests(const char *group_name, const struct CMUnitTest *const tests,
                            const size_t num_tests, CMFixtureFunction group_setup,
                            CMFixtureFunction group_teardown) {
    assert_true(!group_setup && !group_teardown);
    for (size_t i = 0; i < num_tests; i++) {
        tests[i].test_func(NULL);
        printf("%s: %s passed\n", group_name, tests[i].name);
    }
    return EXIT_SUCCESS;
}
// NOLINTEND(bugprone-reserved-identifier)

void print_error(const char *const format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vfprintf(stderr, format, arguments);
    va_end(arguments);
}

void print_message(const char *const format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vprintf(format, arguments);
    va_end(arguments);
}
