/* Reading .cube files. */
#include "scene/data/color_table.h"

#include "base/word.h"
#include "scene/data/data_scanner.h"

static bool read_corner(DataScanner *scanner, Vec3 *first, Vec3 *second)
{
    float corner[3];
    if (!data_numbers(scanner, "the domain", 3, corner)) {
        return false;
    }
    *first = *second = vec3(corner[0], corner[1], corner[2]);
    return true;
}

static bool read_range(DataScanner *scanner, ColorLattice *lattice)
{
    float range[2];
    if (!data_numbers(scanner, "the input range", 2, range)) {
        return false;
    }
    lattice->low = vec3(range[0], range[0], range[0]);
    lattice->high = vec3(range[1], range[1], range[1]);
    return true;
}

static bool read_keyword(DataScanner *scanner, ColorTable *table)
{
    if (data_take(scanner, "TITLE")) {
        data_skip_line(scanner);
        return true;
    }
    if (data_take(scanner, "LUT_1D_SIZE")) {
        return data_whole_number(scanner, "LUT_1D_SIZE", 2, COLOR_TABLE_MOST_1D_SIZE, &table->curves.size);
    }
    if (data_take(scanner, "LUT_3D_SIZE")) {
        return data_whole_number(scanner, "LUT_3D_SIZE", 2, COLOR_TABLE_MOST_3D_SIZE, &table->cube.size);
    }
    if (data_take(scanner, "DOMAIN_MIN")) {
        return read_corner(scanner, &table->curves.low, &table->cube.low);
    }
    if (data_take(scanner, "DOMAIN_MAX")) {
        return read_corner(scanner, &table->curves.high, &table->cube.high);
    }
    if (data_take(scanner, "LUT_1D_INPUT_RANGE")) {
        return read_range(scanner, &table->curves);
    }
    if (data_take(scanner, "LUT_3D_INPUT_RANGE")) {
        return read_range(scanner, &table->cube);
    }
    return data_fail(scanner,
                     "expected a keyword of a .cube file, such as LUT_3D_SIZE, or the table's numbers");
}

static bool starts_number(char letter)
{
    return word_is_digit(letter) || letter == '-' || letter == '+' || letter == '.';
}

static bool read_entries(DataScanner *scanner, ColorLattice *lattice, size_t count, Arena *arena)
{
    const float LEAST_WIDTH = 1e-12f;
    if (count == 0) {
        return true;
    }
    if (vec3_largest(vec3_sub(lattice->low, lattice->high)) > -LEAST_WIDTH) {
        return fail_in(scanner->error, scanner->file.path, "the table's domain must end above its start");
    }
    lattice->entries = data_new_numbers(scanner, "an entry of the table", 3 * count, arena);
    return lattice->entries != NULL;
}

static bool read_color_table(DataScanner *scanner, ColorTable *table, Arena *arena)
{
    table->curves.high = table->cube.high = vec3(1, 1, 1);
    while (data_peek(scanner) && !starts_number(*scanner->next)) {
        if (!read_keyword(scanner, table)) {
            return false;
        }
    }
    size_t side = (size_t)table->cube.size;
    if (side == 0 && table->curves.size == 0) {
        return data_fail(scanner, "a .cube file needs LUT_3D_SIZE or LUT_1D_SIZE before its numbers");
    }
    return read_entries(scanner, &table->curves, (size_t)table->curves.size, arena) &&
           read_entries(scanner, &table->cube, side * side * side, arena) &&
           (!data_peek(scanner) || data_fail(scanner, "the table has more entries than its size says"));
}

const void *color_table_parse(DataText file, Arena *arena, tw_error *error)
{
    DataScanner scanner = data_scanner_of(file, error);
    ColorTable *table = ARENA_NEW(arena, ColorTable, 1);
    return (table ? read_color_table(&scanner, table, arena) : fail_memory(error)) ? table : NULL;
}
