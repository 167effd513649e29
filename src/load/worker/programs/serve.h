/* What every worker's program does round its jobs. */
#ifndef LOAD_WORKER_PROGRAMS_SERVE_H
#define LOAD_WORKER_PROGRAMS_SERVE_H

#include "load/worker/link.h"

/* Calls `work` for each job, within that job's limits, until the link ends. Gives the exit status. */
int serve(const char *name, void (*work)(WorkerLink *link));

void serve_refusal(WorkerLink *link, const char *cause);

/* Bytes that were written with their size. The caller frees them. Ends the process if there is no room. */
uint8_t *serve_read_sized(WorkerLink *link, size_t *size);

/* Ends the process as a C++ library's own lack of memory would. */
void serve_end_without_memory(void) __attribute__((noreturn));

#endif
