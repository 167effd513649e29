/* Running a material's programs at points on surfaces. */
#ifndef RENDER_GRAPH_KERNELS_PROGRAM_RUN_H
#define RENDER_GRAPH_KERNELS_PROGRAM_RUN_H

#include "render/graph/kernels/surface_query.h"
#include "shader/kernels/run.h"

/* Goes through the materials of some lanes, and runs each one's program for a purpose:
 *     for (program_run_begin(&run, ...); program_run_next(&run);) { ... run.lanes, run.registers ... } */
typedef struct {
    const SurfaceQuery *query;
    GraphPurpose purpose;
    Int materials;
    Mask waiting;
    uint32_t filled; /* the ShaderNeed bits that `point` meets */

    /* Of the latest material. */
    Mask lanes;
    const MaterialProgram *program;
    Float3 normal; /* the surface's, with the graph's bump */
    ShaderPoint point;
    ShaderRegisters registers;
} ProgramRun;

/* The materials of the active lanes have a program for the purpose. */
#define program_run_begin KERNEL(program_run_begin)
void program_run_begin(ProgramRun *run, const SurfaceQuery *query, GraphPurpose purpose, Int materials,
                       Mask active);

#define program_run_next KERNEL(program_run_next)
bool program_run_next(ProgramRun *run);

#endif
