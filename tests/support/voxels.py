"""Writes voxel files."""
import struct

import numpy


def voxel_file(size=1 / 16, origin=(0, 0, 0), **grids):
    """Each grid is [x, y, z] or [x, y, z, 3], with sides that are multiples of 8. Its first voxel is at `origin`."""
    data = b"TWVOXEL1"
    for name, voxels in grids.items():
        voxels = numpy.asarray(voxels, "<f4").reshape(*voxels.shape[:3], -1)
        corners = 8 * numpy.argwhere(numpy.ones(numpy.array(voxels.shape[:3]) // 8))
        data += struct.pack("<64s2I", name.encode(), voxels.shape[3], len(corners))
        data += struct.pack("<12f", *(size * numpy.eye(3)).flat, *origin)
        for x, y, z in corners:
            data += struct.pack("<3i", x, y, z) + voxels[x:x + 8, y:y + 8, z:z + 8].transpose(3, 0, 1, 2).tobytes()
    return data
