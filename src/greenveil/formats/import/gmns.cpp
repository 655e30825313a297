#include "greenveil/formats/import/gmns.hpp"

#include <algorithm>

#include "greenveil/base/error.hpp"
#include "greenveil/base/text.hpp"
#include "greenveil/formats/import/gmns_layout.hpp"
#include "greenveil/formats/import/gmns_timing.hpp"
#include "greenveil/formats/import/gmns_unused.hpp"
#include "greenveil/formats/import/labels.hpp"

namespace greenveil {
namespace {

class Gmns : public Source {
 public:
  Gmns(const std::filesystem::path& path, const std::string& code_page) : folder_{path, code_page} {
    for (const GmnsTable* table : {&folder_.nodes, &folder_.links, &folder_.movements}) {
      if (table->rows().empty())
        reject("{}: has no {} with rows in it, which a GMNS folder needs", path.string(), table->name());
    }
  }

  [[nodiscard]] std::vector<Listed> list() const override {
    std::vector<Listed> junctions;
    for (const Row* node : folder_.nodes.rows()) {
      const std::string id = folder_.nodes.id(*node, "nodeid");
      if (folder_.movements.with(id).empty()) continue;
      std::vector<std::string> plans;
      for (const GmnsPlan& plan : index_.at(id)) plans.push_back(plan.id);
      junctions.push_back(
          {id, name_of(*node), plans.empty() ? "no timing plan" : "plans " + join(plans, ", ")});
    }
    return junctions;
  }

  [[nodiscard]] std::vector<Imported> read(const ImportOptions& options) const override {
    if (options.ids.size() > 1)
      reject("{}: a GMNS folder gives one junction at a time", folder_.path.string());
    const std::string& id = options.ids.front();
    Imported imported{{id, name_of(*folder_.nodes.with(id).front())}};
    imported.site.keeps_left = options.keeps_left;
    const std::map<std::string, size_t> places = read_gmns_layout(folder_, options, imported);
    const std::vector<GmnsPlan> plans = index_.at(id);
    const auto chosen =
        options.plan ? std::ranges::find(plans, id_of(*options.plan), &GmnsPlan::id) : plans.begin();
    if (chosen == plans.end() && options.plan)
      reject("{}: junction {} has no plan {}; --list shows them", folder_.path.string(), id, *options.plan);
    if (plans.size() > 1 && !options.plan)
      imported.remarks.assume("of {} timing plans the first, {}, is used; --plan picks another", plans.size(),
                              chosen->id);
    if (chosen != plans.end()) read_gmns_timing(folder_, index_, plans, *chosen, places, imported);
    name_what_gmns_left(folder_, id, chosen != plans.end() ? &*chosen : nullptr, imported.remarks);
    return {imported};
  }

 private:
  [[nodiscard]] std::string name_of(const Row& node) const {
    std::vector<std::string> roads;
    for (const Row* row : folder_.movements.with(folder_.nodes.id(node, "nodeid"))) {
      for (const Row* link : folder_.links.with(folder_.movements.id(*row, "iblinkid"))) {
        const std::string& road = folder_.links.text(*link, "name");
        if (!road.empty() && roads.size() < kMaxLegs && std::ranges::count(roads, road) == 0)
          roads.push_back(road);
      }
    }
    const std::string& name = folder_.nodes.text(node, "name");
    return name.empty() ? join(roads, " & ") : name;
  }

  GmnsFolder folder_;
  GmnsPlans index_{folder_};
};

}  // namespace

std::unique_ptr<Source> open_gmns(const std::filesystem::path& folder, const std::string& code_page) {
  return std::make_unique<Gmns>(folder, code_page);
}

}  // namespace greenveil
