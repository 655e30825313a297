#pragma once

#include <map>
#include <set>

#include "support/shell.hpp"

namespace greenveil::test {

/// A 2 by 2 grid with traffic, whose lights SUMO itself records.
class Grid : public Shell {
 protected:
  struct Interval {
    std::string state;
    double duration_s;
  };

  void make_network(const std::string& flags = "--tls.set A0,A1,B0,B1", int length_m = 200,
                    const std::string& file = "net.xml") {
    network_ = file;
    succeed(fmt::format(
        "netgenerate --grid --grid.number 2 --grid.length {} --grid.attach-length 200 -L 2 {} -o {}",
        length_m, flags, file));
    configure();
  }

  void configure(const std::string& options = R"(<end value="600"/>)", const std::string& additional = "",
                 int begin_s = 0) {
    std::string flows;
    for (const char* ends : {R"(from="left0A0" to="B0right0")", R"(from="bottom0A0" to="A1top0")",
                             R"(from="right1B1" to="A0bottom0")", R"(from="top1B1" to="A0left0")"}) {
      flows += fmt::format(R"(<flow id="f{}" begin="{}" end="{}" period="9" {}/>)", flows.size(), begin_s,
                           begin_s + 500, ends);
    }
    write("routes.xml", "<routes>" + flows + "</routes>");
    write("more.xml", R"(<additional><timedEvent type="SaveTLSStates" dest="states.xml"/>)" + additional +
                          "</additional>");
    write("grid.sumocfg",
          fmt::format(R"(<configuration><net-file value="{}"/><route-files value="routes.xml"/>
        <additional-files value="more.xml"/>{}</configuration>)",
                      network_, options));
  }

  /// Everything that the signal showed but the last, unfinished state.
  std::vector<Interval> shown(const std::string& signal = "A0") {
    std::vector<Interval> intervals;
    double since_s = 0;
    const pugi::xml_document states = xml("states.xml");
    for (const pugi::xml_node node : states.document_element().children()) {
      const std::string state = node.attribute("state").value();
      if (node.attribute("id").value() != signal || (!intervals.empty() && intervals.back().state == state))
        continue;
      const double now_s = node.attribute("time").as_double();
      if (!intervals.empty()) intervals.back().duration_s = std::round(100 * (now_s - since_s)) / 100;
      intervals.push_back({state, 0});
      since_s = now_s;
    }
    intervals.pop_back();
    return intervals;
  }

  /// The lengths of the shown states that contain any of `aspects`, or none of them.
  std::set<double> durations_s(const std::string& aspects, bool contained = true) {
    std::set<double> durations;
    for (const Interval& interval : shown()) {
      if ((interval.state.find_first_of(aspects) != std::string::npos) == contained)
        durations.insert(interval.duration_s);
    }
    return durations;
  }

 private:
  std::string network_;
};

}  // namespace greenveil::test
