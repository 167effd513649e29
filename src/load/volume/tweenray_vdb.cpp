/* tweenray-vdb FILE NAME...: prints the named grids of an OpenVDB file as a voxel file.
 *
 * It is a program of its own because OpenVDB takes long to start, and trusts its input: here a damaged file
 * can crash nothing else. OpenVDB's headers are slow to compile, so it does no more than it must. */
#include <algorithm>
#include <cstdio>
#include <cstring>
#include <fstream>
#include <openvdb/io/Stream.h>
#include <openvdb/openvdb.h>
#include <sys/resource.h>
#include <sys/stat.h>

#include "voxel_file.h"

namespace
{

enum {
    BAD_INPUT = 2
};

[[noreturn]] void refuse(const std::string &cause)
{
    std::fputs(cause.c_str(), stderr);
    std::_Exit(BAD_INPUT);
}

void print(const void *data, size_t size)
{
    if (std::fwrite(data, 1, size, stdout) != size) {
        std::_Exit(EXIT_FAILURE);
    }
}

/* With a `step` of 0, one value fills the leaf. Voxels whose bit in `active` is clear are 0. */
template <typename Number>
void print_leaf(const openvdb::Coord &origin, uint32_t width, const Number *values, size_t step,
                const uint64_t *active)
{
    float numbers[3 * LEAF_VOXELS];
    for (size_t k = 0; k < width; k++) {
        for (size_t i = 0; i < LEAF_VOXELS; i++) {
            bool is_active = !active || active[i / 64] >> i % 64 & 1;
            numbers[k * LEAF_VOXELS + i] = is_active ? float(values[i * step + k]) : 0;
        }
    }
    print(origin.data(), 3 * sizeof(int32_t));
    print(numbers, width * LEAF_VOXELS * sizeof(float));
}

template <typename Grid, typename Number> bool print_grid(const openvdb::GridBase &base, VoxelHeader header)
{
    if (base.type() != Grid::gridType()) {
        return false;
    }
    const auto &tree = static_cast<const Grid &>(base).tree();
    header.width = sizeof(typename Grid::ValueType) / sizeof(Number);
    uint64_t leaves =
        tree.leafCount() + (tree.activeVoxelCount() - tree.activeLeafVoxelCount()) / LEAF_VOXELS;
    if (leaves > GRID_MOST_NUMBERS / LEAF_VOXELS / header.width) {
        refuse("its grid \"" + base.getName() + "\" has " +
               std::to_string(leaves * LEAF_VOXELS * header.width) + " numbers, which is past the limit of " +
               std::to_string(GRID_MOST_NUMBERS));
    }
    header.leaf_count = uint32_t(leaves);
    print(&header, sizeof header);
    for (auto leaf = tree.cbeginLeaf(); leaf; ++leaf) {
        uint64_t active[LEAF_VOXELS / 64];
        for (unsigned i = 0; i < LEAF_VOXELS / 64; i++) {
            active[i] = leaf->getValueMask().template getWord<openvdb::Index64>(i);
        }
        print_leaf(leaf->origin(), header.width, reinterpret_cast<const Number *>(leaf->buffer().data()),
                   header.width, active);
    }
    auto tile = tree.cbeginValueOn();
    for (tile.setMaxDepth(tile.LEAF_DEPTH - 1); tile; ++tile) {
        const openvdb::CoordBBox box = tile.getBoundingBox();
        const int side = box.dim().x() / LEAF_SIDE;
        for (int i = 0; i < side * side * side; i++) {
            print_leaf(box.min().offsetBy(i % side * LEAF_SIDE, i / side % side * LEAF_SIDE,
                                          i / side / side * LEAF_SIDE),
                       header.width, reinterpret_cast<const Number *>(&tile.getValue()), 0, nullptr);
        }
    }
    return true;
}

void print_wanted(const openvdb::GridBase &grid, VoxelHeader header)
{
    const std::string subject = "its grid \"" + grid.getName() + "\" ";
    if (grid.getGridClass() == openvdb::GRID_LEVEL_SET) {
        refuse(subject + "is a level set; convert it to a fog volume");
    }
    if (!grid.transform().isLinear()) {
        refuse(subject + "lies in a frustum; resample it to a box");
    }
    const openvdb::Mat4d matrix = grid.transform().baseMap()->getAffineMap()->getMat4();
    for (int i = 0; i < 12; i++) {
        header.object_from_index[i] = float(matrix(i / 3, i % 3));
    }
    if (!print_grid<openvdb::FloatGrid, float>(grid, header) &&
        !print_grid<openvdb::Vec3SGrid, float>(grid, header) &&
        !print_grid<openvdb::DoubleGrid, double>(grid, header)) {
        refuse(subject + "holds values of the type " + grid.valueType() + ", and not float, double or vec3s");
    }
}

void lower_limit(decltype(RLIMIT_AS) resource, rlim_t most)
{
    rlimit limit;
    if (getrlimit(resource, &limit) == 0 && limit.rlim_cur > most) {
        limit.rlim_cur = most;
        setrlimit(resource, &limit);
    }
}

/* A damaged file may claim any size, or send the reader round in circles. */
void limit_work(const char *path)
{
    struct stat facts;
    const rlim_t megabytes = stat(path, &facts) == 0 ? rlim_t(facts.st_size) >> 20 : 0;
    lower_limit(RLIMIT_CORE, 0);
    lower_limit(RLIMIT_CPU, 20 + megabytes);
    lower_limit(RLIMIT_DATA, (1024 + 64 * megabytes) << 20);
}

} // namespace

int main(int count, char **words)
try {
    if (count < 2) {
        refuse("usage: tweenray-vdb FILE NAME...\nTweenray runs this program to read OpenVDB files.\n");
    }
    limit_work(words[1]);
    openvdb::initialize();
    std::ifstream file;
    file.exceptions(std::ios::failbit | std::ios::badbit);
    file.open(words[1], std::ios::binary);
    openvdb::io::Stream stream(file, false);
    print(VOXEL_FILE_MAGIC, VOXEL_MAGIC_BYTES);
    const openvdb::GridPtrVecPtr grids = stream.getGrids();
    for (const openvdb::GridBase::Ptr &grid : *grids) {
        VoxelHeader header = {};
        grid->getName().copy(header.name, VOXEL_NAME_BYTES - 1);
        if (std::find(words + 2, words + count, grid->getName()) == words + count) {
            print(&header, sizeof header);
        } else {
            print_wanted(*grid, header);
        }
    }
    std::_Exit(std::fflush(stdout) == 0 ? EXIT_SUCCESS : EXIT_FAILURE);
} catch (const std::ios::failure &) {
    refuse("it is damaged: it ends too soon");
} catch (const std::bad_alloc &) {
    refuse("it is damaged, or too large: it asks for more memory than there is");
} catch (const std::exception &error) {
    refuse(std::string("it is damaged: ") + error.what());
}
