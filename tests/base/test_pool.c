/* Parallel loops. */
#include <stdatomic.h>

#include "base/pool.h"
#include "support/check.h"

enum {
    THREADS = 5,
    SIDE = 60
};

typedef struct {
    Pool *pool;
    int visits[SIDE][SIDE];
    atomic_int clashes;
} Grid;

typedef struct {
    Grid *grid;
    size_t row;
    atomic_int is_busy[THREADS];
} Row;

static void visit_cell(void *context, size_t column, int worker)
{
    Row *row = context;
    row->grid->clashes += atomic_exchange(&row->is_busy[worker], 1);
    row->grid->visits[row->row][column]++;
    row->is_busy[worker] = 0;
}

static void visit_row(void *context, size_t index, int worker)
{
    (void)worker;
    Row row = {.grid = context, .row = index};
    pool_for(row.grid->pool, SIDE, visit_cell, &row);
}

TEST(nested_loops_visit_each_index_once_and_never_share_a_worker)
{
    tw_error error;
    Grid grid = {.pool = pool_create(THREADS, &error)};
    require_ok(grid.pool, error);
    pool_for(grid.pool, SIDE, visit_row, &grid);
    pool_destroy(grid.pool);
    assert_int_equal(grid.clashes, 0);
    for (int cell = 0; cell < SIDE * SIDE; cell++) {
        assert_int_equal(grid.visits[cell / SIDE][cell % SIDE], 1);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(nested_loops_visit_each_index_once_and_never_share_a_worker),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
