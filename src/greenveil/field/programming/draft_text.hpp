#pragma once

#include "greenveil/field/programming/junction_draft.hpp"

namespace greenveil {

/// What was read, what must be added and what must be confirmed, line by line.
[[nodiscard]] std::vector<std::string> draft_remarks(const JunctionDraft& draft);

/// A junction file headed by those remarks. The roads are commented forms with blanks, so nothing will run it
/// until the engineer has filled them in.
[[nodiscard]] std::string draft_file_text(const JunctionDraft& draft);

}  // namespace greenveil
