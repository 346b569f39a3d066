#include "rules/shortcuts/outlines.hpp"

#include "express/compiler.hpp"

namespace stepdb::rules {
namespace {

// The structures that have shortcuts, in EXPRESS. A schema's function has one of them if its
// statements are the same but for the names, the entity types and the layout that match.hpp lists.
// A call of another outline stands for a call of any function that has that structure. No outline
// reads a variable before it has assigned it.
constexpr std::string_view outline_text = R"(
SCHEMA outlines;

FUNCTION any_role : STRING; RETURN (?); END_FUNCTION;
FUNCTION any_other_role : STRING; RETURN (?); END_FUNCTION;
FUNCTION any_kind(a : GENERIC) : LOGICAL; RETURN (?); END_FUNCTION;
FUNCTION any_filter(a, b : GENERIC) : LOGICAL; RETURN (?); END_FUNCTION;
FUNCTION any_link(a : GENERIC) : GENERIC; RETURN (?); END_FUNCTION;
FUNCTION any_members(a : GENERIC) : GENERIC; RETURN (?); END_FUNCTION;
FUNCTION any_next(a : GENERIC) : GENERIC; RETURN (?); END_FUNCTION;

FUNCTION as_set(members : BAG OF GENERIC) : SET OF GENERIC;
  LOCAL found : SET OF GENERIC := []; END_LOCAL;
  REPEAT i := 1 TO SIZEOF(members); found := found + members[i]; END_REPEAT;
  RETURN (found);
END_FUNCTION;

-- The users of a kind, their users, and so on, found along every path.
FUNCTION ancestors(item : GENERIC; seen : SET OF GENERIC) : SET OF GENERIC;
  LOCAL found : SET OF GENERIC := []; trail, parents : SET OF GENERIC; END_LOCAL;
  trail := seen + item;
  parents := QUERY(user <* as_set(USEDIN(item, '')) | any_kind(user));
  REPEAT i := 1 TO SIZEOF(parents);
    IF NOT (parents[i] IN trail) THEN
      found := found + parents[i] + ancestors(parents[i], trail);
    END_IF;
  END_REPEAT;
  RETURN (found);
END_FUNCTION;

-- The item and the same ancestors, each visited once.
FUNCTION lineage(item : GENERIC; seen : SET OF GENERIC) : SET OF GENERIC;
  LOCAL found : SET OF GENERIC; parents : BAG OF GENERIC; END_LOCAL;
  found := seen + item;
  parents := QUERY(user <* USEDIN(item, '') | any_kind(user));
  REPEAT i := 1 TO SIZEOF(parents);
    IF NOT (parents[i] IN found) THEN found := lineage(parents[i], found); END_IF;
  END_REPEAT;
  RETURN (found);
END_FUNCTION;

-- Whatever uses the item or an ancestor in one role.
FUNCTION holders_of_ancestors(item : GENERIC) : SET OF GENERIC;
  LOCAL found : SET OF GENERIC := []; above : SET OF GENERIC; direct : BAG OF GENERIC; END_LOCAL;
  direct := USEDIN(item, any_role);
  REPEAT i := 1 TO SIZEOF(direct); found := found + direct[i]; END_REPEAT;
  above := ancestors(item, []);
  REPEAT i := 1 TO SIZEOF(above);
    direct := USEDIN(above[i], any_role);
    REPEAT j := 1 TO SIZEOF(direct); found := found + direct[j]; END_REPEAT;
  END_REPEAT;
  RETURN (found);
END_FUNCTION;

FUNCTION holders_of_lineage(item : GENERIC) : SET OF GENERIC;
  LOCAL found : SET OF GENERIC := []; above : SET OF GENERIC; END_LOCAL;
  above := lineage(item, []);
  REPEAT i := 1 TO SIZEOF(above); found := found + USEDIN(above[i], any_role); END_REPEAT;
  RETURN (found);
END_FUNCTION;

-- Whether one of those holders is a member of a place.
FUNCTION is_held_in(item, place : GENERIC) : LOGICAL;
  LOCAL parents : BAG OF GENERIC; END_LOCAL;
  IF SIZEOF(USEDIN(item, any_role) * any_members(place)) > 0 THEN RETURN (TRUE); END_IF;
  parents := QUERY(user <* USEDIN(item, '') | any_kind(user));
  REPEAT i := 1 TO SIZEOF(parents);
    IF is_held_in(parents[i], place) THEN RETURN (TRUE); END_IF;
  END_REPEAT;
  RETURN (FALSE);
END_FUNCTION;

-- No path of relationships comes back to itself or to something that was seen.
FUNCTION filtered_relations_end(relation : GENERIC; seen : SET OF GENERIC; wanted : GENERIC)
    : LOGICAL;
  LOCAL further : SET OF GENERIC; END_LOCAL;
  IF any_link(relation) IN seen THEN RETURN (FALSE); END_IF;
  further := QUERY(r <* as_set(USEDIN(any_link(relation), any_role)) | any_filter(r, wanted));
  REPEAT i := 1 TO SIZEOF(further);
    IF NOT filtered_relations_end(further[i], seen + any_link(relation), wanted) THEN
      RETURN (FALSE);
    END_IF;
  END_REPEAT;
  RETURN (TRUE);
END_FUNCTION;

FUNCTION relations_end(relation : GENERIC; seen : SET OF GENERIC) : LOGICAL;
  LOCAL further, trail : SET OF GENERIC; END_LOCAL;
  REPEAT i := 1 TO SIZEOF(seen);
    IF any_link(relation) :=: seen[i] THEN RETURN (FALSE); END_IF;
  END_REPEAT;
  further := as_set(USEDIN(any_link(relation), any_role));
  trail := seen + any_link(relation);
  REPEAT i := 1 TO SIZEOF(further);
    IF NOT relations_end(further[i], trail) THEN RETURN (FALSE); END_IF;
  END_REPEAT;
  RETURN (TRUE);
END_FUNCTION;

-- A chain of one kind does not lead to its start.
FUNCTION chain_avoids(start, link : GENERIC) : LOGICAL;
  IF NOT any_kind(link) THEN RETURN (TRUE); END_IF;
  IF link :=: start THEN RETURN (FALSE); END_IF;
  RETURN (chain_avoids(start, any_link(link)));
END_FUNCTION;

-- A search with a list of what remains to be done.
FUNCTION leads_to(start, goal : GENERIC) : LOGICAL;
  LOCAL done : INTEGER := 0; reached : LIST OF GENERIC; further : AGGREGATE OF GENERIC; END_LOCAL;
  reached := [start];
  REPEAT WHILE done < SIZEOF(reached);
    done := done + 1;
    IF reached[done] :=: goal THEN RETURN (TRUE); END_IF;
    further := any_next(reached[done]);
    reached := reached + QUERY(n <* further | NOT (n IN reached));
  END_REPEAT;
  RETURN (FALSE);
END_FUNCTION;

-- Items of one kind place a whole, which has items again. No whole is placed inside itself.
FUNCTION placements_end(wholes, items : SET OF GENERIC) : LOGICAL;
  LOCAL some, further : SET OF GENERIC; END_LOCAL;
  some := QUERY(item <* items | any_kind(item));
  REPEAT i := 1 TO SIZEOF(some);
    IF any_link(some[i]) IN wholes THEN RETURN (FALSE); END_IF;
    IF NOT placements_end(wholes + any_link(some[i]), any_members(any_link(some[i]))) THEN
      RETURN (FALSE);
    END_IF;
  END_REPEAT;
  some := items - some;
  REPEAT i := 1 TO SIZEOF(some);
    further := any_next(some[i]);
    IF NOT placements_end(wholes, further) THEN RETURN (FALSE); END_IF;
  END_REPEAT;
  RETURN (TRUE);
END_FUNCTION;

-- The same question, asked upwards a level at a time. Published texts index by the wrong
-- counter; here `?` stands for any counter.
FUNCTION levels_avoid(item : GENERIC) : LOGICAL;
  LOCAL level, above, sources, placers : SET OF GENERIC; END_LOCAL;
  level := any_next(item);
  above := [];
  REPEAT WHILE SIZEOF(level) > 0;
    REPEAT i := 1 TO SIZEOF(level);
      sources := as_set(USEDIN(level[i], any_role));
      REPEAT j := 1 TO SIZEOF(sources);
        placers := as_set(USEDIN(sources[?], any_other_role));
        REPEAT k := 1 TO SIZEOF(placers);
          IF placers[?] :=: item THEN RETURN (FALSE); END_IF;
          above := above + any_next(placers[?]);
        END_REPEAT;
      END_REPEAT;
    END_REPEAT;
    level := above;
    above := [];
  END_REPEAT;
  RETURN (TRUE);
END_FUNCTION;

END_SCHEMA;
)";

}  // namespace

const express::Algorithm& outline_named(std::string_view name) {
  static const std::shared_ptr<const express::Schema> outlines = express::compile_or_throw(
      {{"outlines", std::string(outline_text)}}, {.refuses_malformed_rules = true});
  return *outlines->find(*outlines->scopes().front(), name).algorithm;
}

}  // namespace stepdb::rules
