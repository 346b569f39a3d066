#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "base/io/input.hpp"
#include "stepdb/archive.hpp"
#include "store/connection.hpp"

// Files other than models that a seal covers.

namespace stepdb::archive {

/// What a seal will say of the files at these paths, in the same order. Throws a usage error if two
/// have one name.
std::vector<Attachment> attachments_at(const std::vector<std::string>& paths);

/// Keeps the bytes, in the caller's transaction. Throws unless they are those of `attachment`.
void store_attachment(store::Connection& repository, const Attachment& attachment,
                      const Input& bytes);

/// A model's rows of step_attachment.
std::vector<Attachment> load_attachments(store::Connection& repository, const StoredModel& model);
void replace_attachments(store::Connection& repository, const StoredModel& model,
                         const std::vector<Attachment>& attachments);

/// The canonical form: a line each, with tabs between the fields.
std::string attachments_text(const std::vector<Attachment>& attachments);
/// Its inverse, for a text in that form.
std::vector<Attachment> parse_attachments(std::string_view text);

}  // namespace stepdb::archive
