#include "archive/signature/signatures.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "archive/seal/seal.hpp"
#include "archive/verify/check_repository.hpp"
#include "base/digest.hpp"
#include "base/text.hpp"
#include "store/ledger/log.hpp"
#include "store/migrations.hpp"
#include "store/sql.hpp"

namespace stepdb::archive {
namespace {

/// Whether one of a bag's lines is the entry with this hash.
bool has_entry(std::string_view log_lines, const std::string& hash) {
  return std::ranges::any_of(split(log_lines, '\n'), [&](std::string_view line) {
    return line.ends_with('\t' + hash) && store::is_intact_log_line(line);
  });
}

SignatureCheck check_against(const Signature& signature, const std::string& seal,
                             const TrustedCertificates* trusted,
                             const std::function<bool(SignatureCheck&)>& has_head) {
  const std::optional<SignedStatement> statement = SignedStatement::parse(signature.statement);
  SignatureCheck check{check_cms(signature.cms, signature.statement, trusted),
                       statement.value_or(SignedStatement())};
  std::string& flaw = check.verdict.flaw;
  if (!flaw.empty()) return check;
  if (!statement) {
    flaw = "what it signs is no statement about a seal";
  } else if (statement->seal != seal) {
    flaw = "it was made for another seal";
  } else if (!has_head(check)) {
    flaw =
        fmt::format("the log up to entry {} is not the one that was signed", statement->log_entry);
  }
  return check;
}

}  // namespace

std::string SignedStatement::text() const {
  return fmt::format(
      "statement: stepdb seal\nmodel: {}\nseal: {}\nlog_entry: {}\nlog_head: {}\nsigned_at: {}\n",
      store::escaped_field(model), seal, log_entry, log_head, signed_at);
}

std::optional<SignedStatement> SignedStatement::parse(std::string_view text) {
  const std::vector<std::string_view> lines = split(text, '\n');
  if (lines.size() < 6) return std::nullopt;
  const auto value = [&](std::size_t line) {
    return std::string(lines[line].substr(lines[line].find(' ') + 1));
  };
  SignedStatement statement{store::unescaped_field(value(1)), value(2),
                            parse_unsigned(value(3)).value_or(0), value(4), value(5)};
  return statement.text() == text ? std::optional(statement) : std::nullopt;
}

Signature sign_seal(store::Connection& repository, const StoredModel& model, const Seal& seal,
                    const SigningKey& key) {
  std::vector<Damage> damages;
  check_chain(repository, store::load_log(repository), damages);
  if (!damages.empty()) {
    throw Error(
        Failure::refused, codes::damaged,
        fmt::format("a damaged log cannot be signed: {}; repair it first", damages.front().message),
        {repository.path()});
  }
  std::vector<Signature> signatures = load_signatures(repository, model);
  store::append_log(repository, store::Action::sign, model, "by " + key.subject(),
                    {{"signatures", std::to_string(signatures.size() + 1)}});
  const LogEntry head = store::load_log(repository, model.id).back();
  const std::string statement =
      SignedStatement{model.name, seal.sha256, static_cast<std::uint64_t>(head.id), head.hash,
                      head.time}
          .text();
  signatures.push_back({statement, key.sign(statement), key.subject()});
  replace_signatures(repository, model, signatures);
  return signatures.back();
}

std::vector<Signature> load_signatures(store::Connection& repository, const StoredModel& model) {
  std::vector<Signature> signatures;
  if (repository.format() < store::format_with_verdicts) return signatures;
  SQLite::Statement rows = store::prepare(
      repository.database(),
      "SELECT statement, cms FROM step_signature WHERE model = ? ORDER BY position", model.id);
  while (rows.executeStep())
    signatures.push_back({rows.getColumn(0).getString(), rows.getColumn(1).getString()});
  return signatures;
}

bool has_intact_signature_rows(store::Connection& repository, const StoredModel& model) {
  const std::vector<Signature> signatures = load_signatures(repository, model);
  for (std::size_t position = 0; position < signatures.size(); ++position) {
    if (!store::select_integer(
            repository.database(),
            "SELECT 1 FROM step_signature WHERE model = ? AND position = ? AND sha256 = ?",
            model.id, position, sha256(signatures[position].cms)))
      return false;
  }
  return true;
}

void replace_signatures(store::Connection& repository, const StoredModel& model,
                        const std::vector<Signature>& signatures) {
  SQLite::Database& database = repository.database();
  store::prepare(database, "DELETE FROM step_signature WHERE model = ?", model.id).exec();
  SQLite::Statement insert(database, "INSERT INTO step_signature VALUES (?, ?, ?, ?, ?)");
  int position = 0;
  for (const Signature& each : signatures) {
    store::reset_with(insert, model.id, position++, each.statement, store::Blob{each.cms},
                      sha256(each.cms))
        .exec();
  }
}

SignatureCheck check_signature(const Signature& signature, const std::string& seal,
                               std::string_view log_lines) {
  return check_against(signature, seal, nullptr, [&](const SignatureCheck& check) {
    return has_entry(log_lines, check.statement.log_head);
  });
}

SignatureCheck check_signature(const Signature& signature, store::Connection& repository,
                               const StoredModel& model, const TrustedCertificates* trusted) {
  const std::optional<Seal> seal = load_seal(repository, model);
  return check_against(
      signature, seal ? sha256(seal_text(*seal)) : "none", trusted, [&](SignatureCheck& check) {
        const std::string& head = check.statement.log_head;
        check.covers_this_log = std::ranges::any_of(
            store::load_log(repository, model.id),
            [&](const LogEntry& entry) { return entry.hash == head && entry.is_intact(); });
        return check.covers_this_log || has_entry(store::load_earlier_log(repository, model), head);
      });
}

}  // namespace stepdb::archive
