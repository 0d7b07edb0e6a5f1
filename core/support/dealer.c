#include "support/dealer.h"

#include <omp.h>

void bj_deal(bj_dealer *dealer, size_t count)
{
    dealer->round++;
    dealer->count = count;
}

bool bj_draw(const bj_dealer *dealer, bj_hand *hand)
{
    size_t thread = (size_t)omp_get_thread_num(), threads = (size_t)omp_get_num_threads();
    size_t count = dealer->count, start = (thread + thread % 2) * count / threads;
    while (hand->seen < count) {
        size_t k = hand->seen++;
        hand->task = (thread % 2 ? start + count - 1 - k : start + k) % count;
        atomic_size_t *last = &dealer->last_dealt[hand->task];
        if (atomic_load(last) != dealer->round &&
            atomic_exchange(last, dealer->round) != dealer->round)
            return true;
    }
    return false;
}
