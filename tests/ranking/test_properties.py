"""Seeded random networks against the paper's recurrence, its Proposition 1, and igraph."""

import igraph
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse import csc_array

import vouchrank
from vouchrank.ranking.data.arrays import Endorsements
from vouchrank.ranking.deduce.deduction import deduce

import reference

MEMBERS, SKILLS = 9, 4
triples = st.lists(
    st.tuples(st.integers(0, MEMBERS - 1), st.integers(0, MEMBERS - 1), st.integers(0, SKILLS - 1)),
    min_size=1,
    max_size=60,
)
probability = st.one_of(st.sampled_from([0.0, 1.0]), st.floats(1e-6, 0.999))
columns = st.lists(probability, min_size=SKILLS - 1, max_size=SKILLS - 1).map(lambda p: [1.0, *p])
dampings = st.sampled_from([0.05, 0.5, 0.85, 0.99])


def weights(rows, column):
    endorsements = Endorsements(*np.array(rows, dtype=np.int64).T)
    (arcs,) = deduce(endorsements, csc_array(np.array([column]).T))
    dense = np.zeros((MEMBERS, MEMBERS))
    dense[arcs.endorser, arcs.endorsee] = arcs.weight
    return dense


def literal_weights(rows, column):
    implications = {(skill, 0): p for skill, p in enumerate(column)}
    return reference.weights_for(0, list(range(MEMBERS)), rows, implications)


def ranked(rows, column, **options):
    return vouchrank.rank(
        pd.DataFrame(
            [(f"m{a}", f"m{b}", f"s{skill}") for a, b, skill in rows],
            columns=["endorser", "endorsee", "skill"],
        ),
        pd.DataFrame(
            [(f"s{skill}", "s0", p) for skill, p in enumerate(column) if skill],
            columns=["from_skill", "to_skill", "probability"],
        ),
        pd.DataFrame({"member": [f"m{member}" for member in range(MEMBERS)]}),
        all_members=True,
        **options,
    )


def pagerank_vector(rows, column, damping):
    return ranked(rows, column, skill="s0", damping=damping).sort_values("member")["pagerank"]


@given(triples, columns)
def test_weights_equal_the_papers_recurrence(rows, column):
    assert weights(rows, column) == pytest.approx(literal_weights(rows, column), rel=1e-12, abs=0)


@given(triples, columns)
def test_proposition_1ab_weights_rise_with_each_skill_and_stay_within_0_and_1(rows, column):
    previous = np.zeros((MEMBERS, MEMBERS))
    for used in range(1, SKILLS + 1):
        current = weights(rows, column[:used] + [0.0] * (SKILLS - used))
        assert (previous <= current).all()
        assert (current <= 1).all()
        previous = current


@given(triples, columns)
def test_proposition_1cd_a_weight_is_0_without_evidence_and_1_only_with_certainty(rows, column):
    found = weights(rows, column)
    evidence = {(a, b) for a, b, skill in rows if a != b and column[skill] > 0}
    certain = {(a, b) for a, b, skill in rows if a != b and column[skill] == 1}
    assert set(zip(*np.nonzero(found), strict=True)) == evidence
    assert set(zip(*np.nonzero(found == 1), strict=True)) == certain


@given(triples, columns, dampings)
def test_scores_are_within_1e_10_of_the_dense_reference_and_agree_with_igraph(
    rows, column, damping
):
    found, literal = pagerank_vector(rows, column, damping), literal_weights(rows, column)
    assert np.abs(found - reference.stationary(literal, damping)).sum() <= 1e-10
    graph = igraph.Graph.Weighted_Adjacency(literal.tolist())
    expected = graph.pagerank(damping=damping, weights="weight" if graph.ecount() else None)
    assert np.abs(found - expected).sum() <= 1e-9


@pytest.mark.ci
@given(triples.flatmap(lambda rows: st.tuples(st.just(rows), st.permutations(rows))), columns)
def test_row_order_changes_no_bit(both, column):
    rows, shuffled = both
    pd.testing.assert_frame_equal(ranked(rows, column), ranked(shuffled, column), check_exact=True)
