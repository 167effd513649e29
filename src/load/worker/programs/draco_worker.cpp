/* The program that runs Draco, which has no C interface. A job is the bytes of one mesh. The result is the
 * numbers of points, faces and attributes; the faces' corners; and for each attribute its id, Draco's number
 * for its type, its width, and its value at each point. */
#include <draco/compression/decode.h>

extern "C" {
#include "load/worker/programs/serve.h"
}

namespace
{

void write_mesh(WorkerLink *link, const draco::Mesh &mesh)
{
    link_write_number(link, WORKER_IS_DONE);
    link_write_number(link, mesh.num_points());
    link_write_number(link, mesh.num_faces());
    link_write_number(link, static_cast<uint64_t>(mesh.num_attributes()));
    for (draco::FaceIndex face(0); face < mesh.num_faces(); ++face) {
        const draco::Mesh::Face &points = mesh.face(face);
        const uint32_t corners[] = {points[0].value(), points[1].value(), points[2].value()};
        link_write(link, corners, sizeof corners);
    }
    for (int32_t i = 0; i < mesh.num_attributes(); i++) {
        const draco::PointAttribute &attribute = *mesh.attribute(i);
        const size_t width = attribute.num_components();
        const size_t size = width * static_cast<size_t>(draco::DataTypeLength(attribute.data_type()));
        link_write_number(link, attribute.unique_id());
        link_write_number(link, attribute.data_type());
        link_write_number(link, width);
        link_write_number(link, size);
        for (draco::PointIndex point(0); point < mesh.num_points(); ++point) {
            link_write(link, attribute.GetAddressOfMappedIndex(point), size);
        }
    }
}

/* An exception ends the process, and its name on standard error says why. */
void decode_mesh(WorkerLink *link)
{
    size_t size = 0;
    uint8_t *bytes = serve_read_sized(link, &size);
    draco::DecoderBuffer buffer;
    buffer.Init(reinterpret_cast<const char *>(bytes), size);
    const auto result = draco::Decoder().DecodeMeshFromBuffer(&buffer);
    if (result.ok()) {
        write_mesh(link, *result.value());
    } else {
        serve_refusal(link, result.status().error_msg());
    }
    free(bytes);
}

} // namespace

int main()
{
    return serve("tweenray-draco", decode_mesh);
}
