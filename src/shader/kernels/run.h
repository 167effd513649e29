/* Runs a program over a packet of points that share it. A lane's results never depend on the others. */
#ifndef SHADER_KERNELS_RUN_H
#define SHADER_KERNELS_RUN_H

#include "shader/kernels/point.h"

#define shader_run KERNEL(shader_run)
void shader_run(const ShaderProgram *program, const ShaderPoint *point, ShaderRegisters *registers);

/* The sum of weight · colour · strength over the closures of type SHADER_EMISSION, after a run. */
#define shader_emission KERNEL(shader_emission)
Float3 shader_emission(const ShaderProgram *program, const ShaderRegisters *registers);

#endif
