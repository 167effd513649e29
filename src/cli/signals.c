/* Stopping cleanly on SIGINT, SIGTERM, SIGHUP and SIGPIPE. */
#include "cli/signals.h"

#include <signal.h>
#include <stdatomic.h>
#include <stddef.h>
#include <unistd.h>

/* Some steps, such as building a huge mesh, cannot be interrupted. They get this long to end. */
enum {
    GRACE_SECONDS = 5
};

static atomic_int caught;

void signals_pass_on(void)
{
    int number = atomic_load(&caught);
    if (number != 0) {
        signal(number, SIG_DFL);
        raise(number);
    }
}

static void give_up(int number)
{
    (void)number;
    signals_pass_on();
}

static void note_signal(int number)
{
    int none = 0;
    if (atomic_compare_exchange_strong(&caught, &none, number)) {
        sigaction(SIGALRM, &(struct sigaction){.sa_handler = give_up}, NULL);
        alarm(GRACE_SECONDS);
    }
}

void signals_catch(void)
{
    const int numbers[] = {SIGINT, SIGTERM, SIGHUP, SIGPIPE};
    for (size_t i = 0; i < sizeof numbers / sizeof numbers[0]; i++) {
        /* One that is ignored, as under nohup, stays so. */
        struct sigaction previous;
        if (sigaction(numbers[i], NULL, &previous) == 0 && previous.sa_handler != SIG_IGN) {
            sigaction(numbers[i], &(struct sigaction){.sa_handler = note_signal, .sa_flags = SA_RESTART},
                      NULL);
        }
    }
}

bool signals_ask_to_stop(void *unused)
{
    (void)unused;
    return atomic_load_explicit(&caught, memory_order_relaxed) != 0;
}
