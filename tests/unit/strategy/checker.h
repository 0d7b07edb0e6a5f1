/* The paper's definitions, read literally and sharing no code with the library. */
#ifndef TESTS_STRATEGY_CHECKER_H
#define TESTS_STRATEGY_CHECKER_H

#include <blockjacobi/classes.h>

bool commute(bj_pair a, bj_pair b);
bj_pair renamed_pair(bj_pair pair, const uint32_t *permutation);

/* Whether the sequence is in bar-B_c after its blocks are mirrored or it is reversed, as asked. */
bool in_family(const bj_sequence *sequence, bool mirrored, bool reversed);

/* Each fails the running test unless every link is a legal move and the ends are as claimed. */
void replay_chain(const bj_sequence *from, const bj_chain *chain, const bj_sequence *to);
void replay_witness(const bj_sequence *sequence, const bj_witness *witness);

/* Classifies with a witness and replays it, checks that the class is the same without one, and
 * returns that class. `shifts` may be NULL. */
bj_class checked_class(const bj_sequence *sequence, size_t *shifts);

#endif
