"""Volume objects, and the domains of smoke and fire, as the value of "grid"."""
import os
import struct
import tempfile
from typing import Any, Optional

import bpy
import numpy as np

from .arrays import Array, fetch
from .context import Context, ExportError, Json
from .instance_groups import InstanceGroup

VOXEL_MAGIC = b"TWVOXEL1"
LEAF = 8
UUID = slice(21, 57)  # of an OpenVDB file; it differs each time that the file is written
DEFAULT_MATERIAL: Json = {"surface": {"node": "transparent"}, "volume": {"shader": {"node": "principled_volume"}}}
DOMAIN_GRIDS = "density", "flame", "temperature", "heat", "color", "velocity"


def gas_domain(thing: Any) -> Any:
    """The settings of its domain of smoke or fire, or None."""
    domains = [modifier.domain_settings for modifier in getattr(thing, "modifiers", ())
               if modifier.type == "FLUID" and modifier.fluid_type == "DOMAIN" and modifier.show_render]
    return next((domain for domain in domains if domain and domain.domain_type == "GAS"), None)


def is_volume(group: InstanceGroup) -> bool:
    return group.kind == "VOLUME" or (group.kind == "MESH" and bool(gas_domain(group.thing)))


def warn_if_open(context: Context, mesh: Any) -> None:
    """Cycles renders such a volume too, but what it shows depends on where each ray came in."""
    uses = np.bincount(fetch(mesh.loops, "edge_index", 1, np.int32).ravel())
    if (uses % 2).any():
        context.warn(f"its volume needs a closed mesh, but that is open along {(uses % 2).sum()} edges, so it may not "
                     "look as in Cycles")


def packed_grid(name: str, voxels: Array, low: Array, size: Array) -> list[bytes]:
    """One grid of a voxel file, from [x, y, z, number], which fills a box."""
    counts = np.array(voxels.shape[:3])
    padded = np.pad(voxels, [*((0, -count % LEAF) for count in counts), (0, 0)])
    x, y, z = (count // LEAF for count in padded.shape[:3])
    leaves = padded.reshape(x, LEAF, y, LEAF, z, LEAF, -1).transpose(0, 2, 4, 6, 1, 3, 5).reshape(x, y, z, -1)
    is_used = leaves.any(axis=3)
    rows = np.hstack([(np.argwhere(is_used) * LEAF).astype("<i4"), leaves[is_used].astype("<f4").view("<i4")])
    step = size / counts
    transform = [*np.diag(step).flat, *(low + step / 2)]
    return [struct.pack("<64s2I12f", name.encode(), voxels.shape[3], len(rows), *transform), rows.tobytes()]


def domain_voxels(domain: Any, name: str) -> Optional[Array]:
    """As Cycles reads them: noise makes all grids finer but the heat and the velocity."""
    source = getattr(domain, f"{name}_grid")
    width = {"color": 4, "velocity": 3}.get(name, 1)
    x, y, z = np.array(domain.domain_resolution) * (
        domain.noise_scale if domain.use_noise and name not in ("heat", "velocity") else 1)
    if x * y * z == 0 or len(source) != x * y * z * width:
        return None
    values = np.empty(len(source), np.float32)
    source.foreach_get(values)
    voxels: Array = values.reshape(z, y, x, width).transpose(2, 1, 0, 3)
    if name == "color":
        return np.divide(voxels[..., :3], voxels[..., 3:], out=voxels[..., :3].copy(), where=voxels[..., 3:] > 1e-6)
    return np.where(abs(voxels) < domain.clipping, 0, voxels) if name == "density" else voxels


def export_domain(context: Context, group: InstanceGroup, needs: frozenset[str]) -> Optional[Json]:
    domain = gas_domain(group.thing)
    half = np.array(group.data.texspace_size)
    low = np.array(group.data.texspace_location) - half
    chunks = [VOXEL_MAGIC]
    for name in DOMAIN_GRIDS:
        voxels = domain_voxels(domain, name) if name == "density" or name in needs else None
        chunks += [] if voxels is None else packed_grid(name, voxels, low, 2 * half)
    return {"file": context.folder.store(chunks, "voxels")} if len(chunks) > 1 else None


def made_grids(volume: Any) -> Optional[bytes]:
    """The grids that modifiers or geometry nodes have made or changed."""
    if not len(volume.grids):
        return None
    with tempfile.TemporaryDirectory(dir=bpy.app.tempdir) as folder:
        path = os.path.join(folder, "grids.vdb")
        if not volume.grids.save(path):
            raise ExportError("Blender cannot write its grids")
        with open(path, "rb") as file:
            data = bytearray(file.read())
    data[UUID] = b"00000000-0000-0000-0000-000000000000"
    return bytes(data)


def store_file(context: Context, volume: Any) -> Optional[str]:
    """A sequence shows nothing in the frames that it has no file for."""
    volume.grids.load()
    path = volume.grids.frame_filepath or ("" if volume.is_sequence else volume.filepath)
    if volume.packed_file:
        return context.once(("volume", volume.name_full), lambda: context.store(volume.packed_file.data, "vdb"))

    def store() -> Optional[str]:
        data = context.read(path, volume) if path else None
        if data is None and not volume.is_sequence:
            raise ExportError(f"the volume \"{context.resolve(path, volume)}\" is missing")
        return None if data is None else context.store(data, "vdb")
    return context.once(("volume", path), store)


def export_volume_object(context: Context, group: InstanceGroup) -> Optional[Json]:
    volume, thing = group.data, group.thing
    is_made = thing.type != "VOLUME" or any(each.show_render for each in thing.modifiers) or not volume.filepath
    if is_made:
        if volume.filepath and not volume.packed_file:
            volume.grids.load()
            context.note_read(context.resolve(volume.grids.frame_filepath or volume.filepath, thing.data))
        data = made_grids(volume)
        name = context.store(data, "vdb") if data else None
    else:
        name = store_file(context, volume)
    return {"file": name, "voxel_shift": 0.5} if name else None


def export_grid(context: Context, group: InstanceGroup, needs: frozenset[str]) -> Optional[Json]:
    """None where there is nothing to show."""
    return export_volume_object(context, group) if group.kind == "VOLUME" else export_domain(context, group, needs)


def density_scale(group: InstanceGroup, index: int) -> float:
    """In object space, a volume is as opaque at any scale."""
    if group.kind != "VOLUME" or group.data.render.space != "OBJECT":
        return 1.0
    diagonal = np.array(group.matrix(index).to_3x3()).sum(axis=1)
    return float(3**0.5 / max(float(np.linalg.norm(diagonal)), 1e-9))
