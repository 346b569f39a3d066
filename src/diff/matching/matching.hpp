#pragma once

#include "diff/matching/content_graph.hpp"

namespace stepdb::diff {

/// Finds which new instance each old one has become.
///
/// The nodes are coloured by kind, by content, by what depends on them, and then by their
/// neighbours until nothing more follows (partition.hpp). A colour of one old and one new node is a
/// pair. Larger colours hold instances that are interchangeable, or were edited. There the
/// likeliest two are paired, and all that follows from that is drawn before the next choice, so
/// that copies of a part are never mixed up.
///
/// The best matching is as hard to find as a graph isomorphism, so this one is not always the best.
Partners match_instances(const Models& models, const ContentGraph& graph);

}  // namespace stepdb::diff
