#pragma once

#include <vector>

#include "diff/matching/content_graph.hpp"

namespace stepdb::diff {

/// Improves a matching by what it would report. Where a reference seems redirected from x to y, it
/// tries x and y as partners: a point that moves to where another one was still shows as moved.
/// Then it parts the partners that have too little in common.
///
/// Returns, by old node, false if it is known to equal its partner.
std::vector<bool> improve_matching(const Models& models, const ContentGraph& graph,
                                   Partners& partners);

}  // namespace stepdb::diff
