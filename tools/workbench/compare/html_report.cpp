// Draws the old and the new version of each change side by side. All text from the projects is
// escaped, and the page's policy forbids scripts and requests.
#include "tools/workbench/compare/reports.hpp"

#include "tools/workbench/draw/markup.hpp"
#include "tools/workbench/draw/render.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace rungtime::tools::compare {
namespace {

constexpr int columns_a_side = 78;

// The pictures are drawn for white paper, so the dark theme inverts them.
constexpr std::string_view page_style = R"(
:root{color-scheme:light dark;--paper:#fff;--ink:#1a212b;--muted:#566274;--line:#d5dbe3;
--panel:#f4f6f9;--old:#ffd7d9;--new:#c4f0cf}
@media (prefers-color-scheme:dark){
:root{--paper:#141414;--ink:#e6ebf2;--muted:#9dabbd;--line:#333e4e;--panel:#1d232c;
--old:#6b2329;--new:#1d5630}
svg{filter:invert(.92) hue-rotate(180deg)}}
body{margin:0 16px 32px;background:var(--paper);color:var(--ink);font:14px/1.45 system-ui,sans-serif}
h1{font-size:20px}
h2{margin:0;padding:6px 10px;background:var(--panel);font-size:14px;overflow-wrap:anywhere}
section{margin:12px 0;border:1px solid var(--line);border-radius:6px;overflow:hidden;break-inside:avoid}
.sides{display:grid;grid-template-columns:1fr 1fr}
.sides>div{min-width:0;padding:6px 10px;overflow-wrap:anywhere}
.sides>div+div{border-left:1px solid var(--line)}
header.sides{position:sticky;top:0;z-index:1;background:var(--paper);font-weight:bold;
border-bottom:1px solid var(--line)}
svg{display:block;max-width:100%;height:auto}
code{font:12px/1.5 ui-monospace,Consolas,monospace}
small{color:var(--muted)}
del,ins{border-radius:3px;text-decoration:none}
del{background:var(--old)}
ins{background:var(--new)}
)";

std::string tinted(const std::string& markup, bool is_new) {
    return fmt::format("<{0}>{1}</{0}>", is_new ? "ins" : "del", markup);
}

std::string side_by_side(const std::string& left, const std::string& right) {
    return fmt::format("<div class=\"sides\"><div>{}</div><div>{}</div></div>\n", left, right);
}

std::string excerpt_markup(const Version& version, const Change& change, bool is_new) {
    const std::optional<Excerpt>& excerpt = is_new ? change.after : change.before;
    if (!excerpt) {
        return {};
    }
    std::string text;
    for (const Run& run : runs_of(*excerpt)) {
        text += run.is_marked ? tinted(escape_markup(run.text), is_new) : escape_markup(run.text);
    }
    return fmt::format("{}<code>{}</code>",
                       change.subject == Subject::rung
                           ? rung_picture(version, *excerpt, is_new, columns_a_side)
                           : "",
                       change.before && change.after ? text : tinted(text, is_new));
}

std::string detail_markup(const Detail& detail, bool is_new) {
    const std::optional<std::string>& value = is_new ? detail.after : detail.before;
    if (!value) {
        return {};
    }
    const std::string name = escape_markup(detail.name);
    return value->empty()
               ? tinted(name, is_new)
               : fmt::format("{} <code>{}</code>", name, tinted(escape_markup(*value), is_new));
}

} // namespace

std::string rung_picture(const Version& version, const Excerpt& rung, bool is_new, int columns) {
    Drawing drawing{.width = std::max(columns, min_drawing_width)};
    draw_rung(drawing, version.executable(), rung.rung,
              {.value = [&](std::string_view operand, const ladder::Scope& scope) {
                  return version.preset(operand, scope);
              }});
    std::string tints;
    for (const Area& area : drawing.areas) {
        if (std::ranges::any_of(rung.source_marks, [&](ladder::Span each) {
                return each.begin == area.call.begin && each.end == area.call.end;
            })) {
            tints += fmt::format(
                "<rect class=\"differs\" x=\"{0}\" y=\"{1}\" width=\"{2}\" height=\"{3}\" rx=\"5\" "
                "fill=\"{4}\" fill-opacity=\".16\" stroke=\"{4}\"/>\n",
                svg_margin + (area.x * svg_cell_width) + 2,
                svg_margin + (area.y * svg_cell_height) - 2, (area.width * svg_cell_width) - 4,
                (area.height * svg_cell_height) + 4, is_new ? "#12803a" : "#d1242f");
        }
    }
    std::string picture = to_svg(drawing);
    return picture.insert(picture.rfind("</svg>"), tints);
}

std::string html_report(const Version& before, const Version& after,
                        const Differences& differences) {
    const std::string old_name = escape_markup(before.name());
    const std::string new_name = escape_markup(after.name());
    std::string page = fmt::format(
        "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n"
        "<meta name=\"viewport\" content=\"width=device-width\">\n"
        "<meta http-equiv=\"Content-Security-Policy\" "
        "content=\"default-src 'none'; style-src 'unsafe-inline'\">\n"
        "<title>{0} and {1}</title>\n<style>{2}</style>\n<h1>{3}</h1>\n{4}"
        "<header class=\"sides\"><div><small>Old</small> {0}</div>"
        "<div><small>New</small> {1}</div></header>\n",
        old_name, new_name, page_style, describe_count(differences.changes.size()),
        differences.comments_left_out == 0
            ? ""
            : "<p><small>Comments or descriptions differ, and are left out.</small></p>\n");
    for (const Change& change : differences.changes) {
        page += fmt::format("<section><h2>{}</h2>\n", escape_markup(describe(change)));
        const bool has_text = !(change.before ? *change.before : *change.after).text.empty();
        if (change.is_logic() || (change.kind != Change::Kind::changed && has_text)) {
            page += side_by_side(excerpt_markup(before, change, false),
                                 excerpt_markup(after, change, true));
        }
        for (const Detail& detail : change.details) {
            page += side_by_side(detail_markup(detail, false), detail_markup(detail, true));
        }
        page += "</section>\n";
    }
    return page + "</html>\n";
}

} // namespace rungtime::tools::compare
