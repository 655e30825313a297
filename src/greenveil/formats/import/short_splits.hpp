#pragma once

#include "greenveil/formats/import/remarks.hpp"
#include "greenveil/signal/site/site.hpp"

namespace greenveil {

/// Lengthens each green that is under its minimum. A plan that is pretimed or coordinated keeps its cycle if
/// other phases can spare the time: first those of the same ring and barrier, and the coordinated ones first.
void mend_short_splits(Site& site, Remarks& remarks);

}  // namespace greenveil
