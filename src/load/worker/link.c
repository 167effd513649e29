/* The socket between Tweenray and a worker process. */
#include "load/worker/link.h"

#include <errno.h>
#include <string.h>
#include <sys/socket.h>

/* How many bytes a call of send() or recv() moved. */
static size_t moved(WorkerLink *link, ssize_t count)
{
    if (count == 0 || (count < 0 && errno != EINTR)) {
        link->failed = true;
        link->timed_out = count < 0 && errno == EAGAIN;
    }
    return count > 0 ? (size_t)count : 0;
}

static void send_all(WorkerLink *link, const uint8_t *bytes, size_t size)
{
    for (size_t done = 0; done < size && !link->failed;) {
        done += moved(link, send(link->socket, bytes + done, size - done, MSG_NOSIGNAL));
    }
}

bool link_flush(WorkerLink *link)
{
    send_all(link, link->outgoing, link->unsent);
    link->unsent = 0;
    return !link->failed;
}

void link_write(WorkerLink *link, const void *data, size_t size)
{
    if (size > LINK_BUFFER_SIZE - link->unsent) {
        link_flush(link);
    }
    if (size > LINK_BUFFER_SIZE) {
        send_all(link, data, size);
    } else if (size > 0) {
        memcpy(link->outgoing + link->unsent, data, size);
        link->unsent += size;
    }
}

void link_write_number(WorkerLink *link, uint64_t number)
{
    link_write(link, &number, sizeof number);
}

void link_write_sized(WorkerLink *link, const void *data, size_t size)
{
    link_write_number(link, size);
    link_write(link, data, size);
}

bool link_read(WorkerLink *link, void *data, size_t size)
{
    uint8_t *next = data;
    while (size > 0 && !link->failed) {
        size_t count = link->read_to - link->read_from;
        if (count > 0) {
            count = count < size ? count : size;
            memcpy(next, link->incoming + link->read_from, count);
            link->read_from += count;
        } else if (link_flush(link) && size >= LINK_BUFFER_SIZE) {
            count = moved(link, recv(link->socket, next, size, 0));
        } else if (!link->failed) {
            link->read_from = 0;
            link->read_to = moved(link, recv(link->socket, link->incoming, LINK_BUFFER_SIZE, 0));
        }
        next += count;
        size -= count;
    }
    if (size > 0) {
        memset(next, 0, size);
    }
    return !link->failed;
}

uint64_t link_read_number(WorkerLink *link)
{
    uint64_t number = 0;
    link_read(link, &number, sizeof number);
    return number;
}
