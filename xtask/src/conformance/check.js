// Runs inside the report, after its own script, and leaves a verdict on the body.

/** @type {(selector: string) => HTMLElement[]} */
const all = (selector) => /** @type {HTMLElement[]} */ ([...document.querySelectorAll(selector)]);

/** @type {(colour: string) => number} */
const brightness = (colour) => (colour.match(/\d+/g) ?? []).slice(0, 3).reduce((sum, part) => sum + Number(part), 0) / 765;

/**
 * Whether clicks on a heading sort its column upwards and then downwards.
 * @param {string} table
 * @param {number} column
 * @returns {boolean}
 */
function sorts(table, column) {
  return [1, -1].every((sign) => {
    all(`${table} thead button`)[column].click();
    const values = all(`${table} tbody tr > :nth-child(${column + 1})`).map((cell) => sign * Number(cell.textContent));
    return values.length === 6 && values.every((value, nth) => nth === 0 || values[nth - 1] <= value);
  });
}

const style = getComputedStyle(document.body);
const paper = brightness(style.backgroundColor);
const checks = {
  "text stands out": Math.abs(paper - brightness(style.color)) > 0.6,
  "chart text stands out": Math.abs(paper - brightness(getComputedStyle(all(".chart text")[0]).fill)) > 0.4,
  "three charts are drawn": all("svg.chart").filter((chart) => chart.getBoundingClientRect().height > 100).length === 3,
  "the front is marked": all("polyline.front").length === 2 && all("circle.pareto").length >= 2,
  "no coordinate is missing": !all("svg.chart").some((chart) => chart.innerHTML.includes("NaN")),
  "the heat map has its cells": all("#heat td.heat").length === 3,
  "the ranking sorts": sorts("#ranking", 4),
  "the per-file table sorts": sorts("#files", 1),
  "a file name stays text":
    all("img").length === 0 && all("#files thead th").some((cell) => cell.textContent?.endsWith(`(1)>&amp;"'.txt`)),
  "nothing is loaded": performance.getEntriesByType("resource").length === 0 && all("[src]").length === 0,
  "the page fits its window": document.documentElement.scrollWidth <= window.innerWidth,
};
const failed = Object.entries(checks).flatMap(([name, holds]) => (holds ? [] : [`not so that ${name}`]));
document.body.dataset.verdict = `${paper < 0.5 ? "dark" : "light"}: ${failed.join("; ") || "ok"}`;
