/* The iterative solvers, after Buss (2004). Neither searches along a line or adapts to its own progress: each
 * step is a continuous function of the pose and the targets, so the result is one too, and cannot jitter. */
#include "animate/ik/iterate.h"

#include <string.h>

#define CLOSE_ENOUGH 1e-6  /* of an error or a step; a few roundings of a float */
#define DESCENT_SHARE 0.55 /* descent is stable with any share of the curvature above a half */

enum {
    MOST_PIN_CHANGES = 32
};

static double dot_rows(const IkJacobian *jacobian, const double *a, const double *b)
{
    double sum = 0;
    for (int row = 0; row < jacobian->row_count; row++) {
        sum += a[row] * b[row];
    }
    return sum;
}

/* Cholesky's method on the lower half of `matrix`, which it spoils. The answer replaces `vector`. */
static void solve_symmetric(double *matrix, double *vector, int size)
{
    for (int i = 0; i < size; i++) {
        double *row = matrix + i * size;
        for (int j = 0; j <= i; j++) {
            const double *other = matrix + j * size;
            double rest = row[j];
            for (int k = 0; k < j; k++) {
                rest -= row[k] * other[k];
            }
            row[j] = j < i ? rest / other[j] : sqrt(rest);
        }
        for (int k = 0; k < i; k++) {
            vector[i] -= row[k] * vector[k];
        }
        vector[i] /= row[i];
    }
    for (int i = size - 1; i >= 0; i--) {
        for (int k = i + 1; k < size; k++) {
            vector[i] -= matrix[k * size + i] * vector[k];
        }
        vector[i] /= matrix[i * size + i];
    }
}

/* Solves (I + J Λ⁻¹ Jᵀ) y = e over the columns that are not pinned, with the pinned ones' steps taken from e.
 * Then y, in jacobian->column, is the error that remains, and a column's best step is Λ⁻¹ Jᵀ y. */
static void find_remainder(const IkJacobian *jacobian)
{
    int size = jacobian->row_count;
    memset(jacobian->square, 0, (size_t)size * (size_t)size * sizeof(double));
    for (int i = 0; i < size; i++) {
        jacobian->square[i * size + i] = 1;
        jacobian->column[i] = jacobian->errors[i];
    }
    for (const IkColumn *column = jacobian->columns; column < jacobian->columns + jacobian->column_count;
         column++) {
        for (int i = 0; i < size; i++) {
            if (column->is_pinned) {
                jacobian->column[i] -= column->rows[i] * column->step;
            } else if (column->rows[i] != 0) {
                double factor = column->rows[i] / column->damping;
                for (int j = 0; j <= i; j++) {
                    jacobian->square[i * size + j] += factor * column->rows[j];
                }
            }
        }
    }
    solve_symmetric(jacobian->square, jacobian->column, size);
}

static double best_step(const IkJacobian *jacobian, const IkColumn *column)
{
    return dot_rows(jacobian, column->rows, jacobian->column) / column->damping;
}

/* Moves the free steps towards their best until one meets a limit. True if one did, which is then pinned. */
static bool advance(const IkJacobian *jacobian)
{
    IkColumn *end = jacobian->columns + jacobian->column_count;
    IkColumn *stopped = NULL;
    double share = 1;
    double stop = 0;
    for (IkColumn *column = jacobian->columns; column < end; column++) {
        double best = column->is_pinned ? column->step : best_step(jacobian, column);
        double allowed = fmin(fmax(best, column->least), column->most);
        if (allowed != best && (allowed - column->step) / (best - column->step) < share) {
            share = (allowed - column->step) / (best - column->step);
            stopped = column;
            stop = allowed;
        }
    }
    for (IkColumn *column = jacobian->columns; column < end; column++) {
        column->step += column->is_pinned ? 0 : share * (best_step(jacobian, column) - column->step);
    }
    if (stopped) {
        stopped->step = stop;
        stopped->is_pinned = true;
    }
    return stopped != NULL;
}

/* Frees the pinned column that most wants to leave its limit. False if none does. */
static bool release(const IkJacobian *jacobian)
{
    IkColumn *keenest = NULL;
    double strongest = CLOSE_ENOUGH;
    for (IkColumn *column = jacobian->columns; column < jacobian->columns + jacobian->column_count;
         column++) {
        double pull = column->is_pinned ? best_step(jacobian, column) - column->step : 0;
        double inwards = column->step == column->least ? pull : -pull;
        if (inwards > strongest) {
            strongest = inwards;
            keenest = column;
        }
    }
    if (keenest) {
        keenest->is_pinned = false;
    }
    return keenest != NULL;
}

/* The least of |e − J s|² + sᵀ Λ s within the limits, by an active set (Nocedal and Wright 2006,
 * section 16.5). Merely clamping the free answer would make it jump whenever a joint meets a limit. */
static void damped_step(const IkJacobian *jacobian)
{
    for (IkColumn *column = jacobian->columns; column < jacobian->columns + jacobian->column_count;
         column++) {
        double slope = dot_rows(jacobian, column->rows, jacobian->errors);
        column->is_pinned = (column->least == 0 && slope < 0) || (column->most == 0 && slope > 0);
    }
    for (int round = 0; round < MOST_PIN_CHANGES; round++) {
        find_remainder(jacobian);
        if (!advance(jacobian) && !release(jacobian)) {
            break;
        }
    }
}

/* s = α Jᵀ e, where the sum of J's squares bounds the steepest curvature, so that α is always safe. */
static void gradient_step(const IkJacobian *jacobian)
{
    IkColumn *end = jacobian->columns + jacobian->column_count;
    double squares = 0;
    for (const IkColumn *column = jacobian->columns; column < end; column++) {
        squares += dot_rows(jacobian, column->rows, column->rows);
    }
    for (IkColumn *column = jacobian->columns; column < end; column++) {
        double step =
            dot_rows(jacobian, column->rows, jacobian->errors) / (DESCENT_SHARE * squares + column->damping);
        column->step = fmin(fmax(step, column->least), column->most);
    }
}

void ik_iterate(IkSkeleton *skeleton, IkJacobian *jacobian, IkMethod method, int32_t iterations)
{
    for (int32_t i = 0; i < iterations; i++) {
        ik_jacobian_fill(jacobian, skeleton);
        double squared_error = dot_rows(jacobian, jacobian->errors, jacobian->errors);
        if (squared_error < CLOSE_ENOUGH * CLOSE_ENOUGH || !isfinite(squared_error)) {
            return;
        }
        (method == IK_GRADIENT ? gradient_step : damped_step)(jacobian);
        if (ik_jacobian_apply(jacobian, skeleton) < CLOSE_ENOUGH) {
            return;
        }
    }
}
