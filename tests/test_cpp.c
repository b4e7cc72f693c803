// The library's header, as a C++ program uses it.
#include "tests/harness.h"

TEST(std_complex_serves_for_arrays_and_callbacks) {
    assert_string_equal(output_of(format("%s/from_cpp", shell_word(folder_of(own_path())))),
                        "1, then 0\n");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(std_complex_serves_for_arrays_and_callbacks)};
    return run_group("C++", tests, NULL, NULL);
}
