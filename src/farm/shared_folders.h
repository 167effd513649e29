/* Makes this machine see the files that other nodes have written. */
#ifndef FARM_SHARED_FOLDERS_H
#define FARM_SHARED_FOLDERS_H

#include "farm/job.h"

/* An NFS client remembers for up to a minute that a file was not there. Opening its folder makes the client
 * ask the server again. This opens each folder in which the job's tasks write. */
void shared_folders_refresh(const FarmJob *job);

#endif
