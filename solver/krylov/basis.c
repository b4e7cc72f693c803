// The orthogonal basis of GMRES and GCR, grown on demand.
#include "solver/krylov/krylov.h"

#include <math.h>

hb_status hb_basis_grow(hb_krylov *k, const hb_grid *grid, hb_precision precision) {
    const int j = k->capacity;
    const int end = (int)hb_min(k->restart, j + 4 + j / 4);
    const int each = k->method->fields_per_step;
    const hb_field *fields = hb_fields_create(grid, precision, (end - j) * each);
    const size_t room = (size_t)end + 1;
    double complex *numbers =
        fields ? hb_allocate(grid->context, (size_t)(end - j) * 2 * room * sizeof *numbers) : NULL;
    if (!numbers)
        return HB_NO_MEMORY;
    for (int i = j; i < end; i++, fields += each, numbers += 2 * room) {
        k->steps[i].fields = fields;
        k->steps[i].column = numbers;
        k->steps[i].overlaps = numbers + room;
    }
    k->capacity = end;
    return HB_OK;
}

void hb_basis_look_ahead(hb_krylov *k, int j, const hb_field *model) {
    if (j + 1 < k->capacity || k->capacity == k->restart)
        return;
    hb_context_of(model)->unagreed = true;
    hb_basis_grow(k, hb_grid_of(model), model->precision);
    hb_context_of(model)->unagreed = false;
}

// Modified Gram-Schmidt's coefficients are
//   h_i = (<v_i, w> - sum over l < i of <v_i, v_l> h_l) / <v_i, v_i>.
// Taking the newest field's overlaps along with the products gives its stability for the two passes
// of classical Gram-Schmidt. Each step takes |h_i v_i|^2 off |w|^2, which gives the norm that is
// left; its rounding error only puts the new field's length a little off 1, and that is divided
// out.
double hb_basis_extend(hb_krylov *k, int n, const hb_field *w, double complex *h, bool unit) {
    static const double LEAST_SHARE = 1e-3; // of |w|^2, below which the difference is not trusted
    double complex *const c = k->coefficients;
    k->operands[0] = w;
    hb_dots(n + 1, k->operands, 2, (const hb_field *[]){w, k->operands[n]}, c);
    for (int l = 0; l < n; l++)
        k->steps[n - 1].overlaps[l] = conj(c[n + 2 + l]);
    double square = creal(c[0]);
    for (int i = 0; i < n; i++) {
        const double complex *const overlaps = k->steps[i].overlaps;
        double complex sum = c[1 + i];
        for (int l = 0; l < i; l++)
            sum -= overlaps[l] * h[l];
        h[i] = sum / creal(overlaps[i]);
        square -= creal(sum * conj(h[i]));
    }
    const bool trusted = square > LEAST_SHARE * creal(c[0]);
    c[0] = trusted ? 1 / sqrt(square) : 1;
    for (int i = 0; i < n; i++)
        c[1 + i] = -c[0] * h[i];
    if (trusted || !unit) {
        hb_combine(w, n + 1, c, k->operands);
        return trusted ? sqrt(square) : 1;
    }
    const double norm = hb_combine_norm(w, n + 1, c, k->operands);
    if (norm > 0)
        hb_scale(w, 1 / norm, w);
    return norm;
}

void hb_basis_expand(hb_krylov *k, int n, bool fresh, const hb_field *x) {
    double complex *const y = k->coefficients + 1;
    for (int j = 0; j < n; j++)
        y[j] = k->steps[j].rhs;
    for (int j = n - 1; j >= 0; j--) {
        y[j] /= k->steps[j].column[j];
        for (int i = 0; i < j; i++)
            y[i] -= k->steps[j].column[i] * y[j];
    }
    k->coefficients[0] = 1;
    k->operands[0] = x;
    hb_combine(x, n + !fresh, k->coefficients + fresh, k->operands + fresh);
}
