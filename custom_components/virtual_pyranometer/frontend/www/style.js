// The card's style sheet. All colours come from the theme.

export const STYLE = `
  :host { display: block; height: 100%; min-width: 0; --sun: var(--amber-color, #ffc107); --idle: var(--state-inactive-color, #9e9e9e);
    /* Plain amber is too pale for a thin line on white. */
    --line: color-mix(in srgb, var(--sun) 80%, var(--primary-text-color));
    --band: color-mix(in srgb, var(--sun) 30%, transparent);
    --behind: color-mix(in srgb, var(--primary-color) 30%, transparent);
    --shade: color-mix(in srgb, var(--secondary-text-color) 70%, transparent);
    --possible-shade: color-mix(in srgb, var(--secondary-text-color) 25%, transparent); }
  ha-card { height: 100%; box-sizing: border-box; padding: 16px; display: flex; flex-direction: column; gap: 12px;
    overflow-wrap: anywhere; contain: inline-size; overflow-y: auto; }
  ha-card > * { flex: none; }
  button { all: unset; box-sizing: border-box; cursor: pointer; border-radius: 6px; }
  button[aria-disabled="true"] { cursor: default; }
  :focus-visible { outline: 2px solid var(--primary-color); outline-offset: 2px; }
  ha-icon { flex: none; display: flex; }
  .soft { color: var(--secondary-text-color); }
  .section { padding-top: 12px; border-top: 1px solid var(--divider-color); }
  .name, .label, .device { overflow: hidden; text-overflow: ellipsis; white-space: nowrap; }
  .value { text-align: end; font-variant-numeric: tabular-nums; }
  .track { height: 8px; border-radius: 4px; overflow: hidden; background: var(--divider-color); }
  .bar { height: 100%; border-radius: 4px; background: var(--idle); }
  .bar.lit { background: var(--sun); }
  .bar.learned { background: var(--primary-color); }

  .head { display: flex; align-items: center; gap: 12px; }
  .badge { flex: none; display: grid; place-items: center; width: 48px; height: 48px; border-radius: 50%;
    --mdc-icon-size: 28px; color: var(--sun); background: color-mix(in srgb, currentColor 20%, transparent); }
  .badge.dim { color: var(--idle); }
  .titles { flex: 1; min-width: 0; }
  .name { font-size: var(--ha-font-size-l, 16px); font-weight: var(--ha-font-weight-medium, 500); }
  .now { flex: none; font-size: var(--ha-font-size-3xl, 28px); line-height: 1.1; }
  .now .soft { font-size: var(--ha-font-size-m, 14px); margin-inline-start: 4px; }
  .notices, .controls { display: flex; flex-direction: column; gap: 8px; }
  .facts { display: flex; flex-wrap: wrap; gap: 4px 20px; }
  .facts .soft { margin-inline-end: 6px; }
  .surfaces { display: grid; grid-template-columns: fit-content(40%) minmax(24px, 1fr) auto; gap: 8px 12px; }
  .surface { display: grid; grid-column: 1 / -1; grid-template-columns: subgrid; align-items: center; min-height: 24px; }
  .surface .value { line-height: 1.3; }
  .control { display: flex; align-items: center; gap: 8px; min-height: 24px; --mdc-icon-size: 20px; }
  .control .device { flex: none; max-width: 40%; }
  .control .value { flex: 1; }

  /* In a card of a fixed height, the chart gives and takes the room. Then the card scrolls. */
  .explorer { flex: 1 1 250px; display: grid; grid-template: auto 1fr / minmax(0, 1fr); }
  .chart { display: grid; grid-template: auto minmax(70px, 1fr) auto / minmax(0, 1fr); }
  .explorer, .legend { font-size: var(--ha-font-size-s, 12px); }
  .toolbar { display: flex; flex-wrap: wrap; justify-content: space-between; margin-bottom: 4px; white-space: nowrap; }
  .periods, .steps { display: flex; }
  .steps { direction: ltr; margin-inline-start: auto; }
  .when { padding: 0 4px; }
  .toolbar button { display: grid; place-items: center; min-width: 32px; height: 32px; border-radius: 16px; }
  .periods button { padding: 0 9px; color: var(--secondary-text-color); }
  .periods [aria-pressed="true"] { color: var(--primary-text-color); background: var(--band); }
  .arrow[aria-disabled="true"] { color: var(--disabled-text-color); }
  .plot { position: relative; direction: ltr; margin-left: 40px; touch-action: pan-y pinch-zoom;
    user-select: none; -webkit-user-select: none; -webkit-tap-highlight-color: transparent; }
  .plot.opens { cursor: pointer; }
  .plot > * { pointer-events: none; }
  .plot svg { position: absolute; width: 100%; height: 100%; overflow: visible; }
  .levels span { position: absolute; right: calc(100% + 6px); transform: translateY(-50%); white-space: nowrap; }
  .hours { position: relative; direction: ltr; height: 18px; margin: 4px 0 0 40px; }
  .hours span { position: absolute; transform: translateX(-50%); white-space: nowrap; }
  .message { position: absolute; inset: 0; display: grid; place-items: center; text-align: center; }
  .message span { padding: 2px 6px; border-radius: 6px; background: var(--card-background-color); }
  .cursor { position: absolute; top: 0; bottom: 0; border-left: 1px solid var(--secondary-text-color); }
  .cursor i { position: absolute; left: -4.5px; width: 8px; height: 8px; margin-top: -4px; border-radius: 50%; background: var(--primary-text-color); }
  .caption { position: relative; display: grid; align-items: center; min-height: 2lh; margin-bottom: 8px; line-height: 1.4; }
  .caption:has(.readout) .legend { visibility: hidden; }
  .readout { position: absolute; inset: 0; display: flex; align-items: center; justify-content: center; gap: 16px; white-space: nowrap; }
  .tooltip { display: grid; grid-auto-flow: column; align-items: center; gap: 10px; min-width: 0; font-variant-numeric: tabular-nums; }
  .tooltip div { display: grid; }
  .tooltip .soft { overflow: hidden; text-overflow: ellipsis; }
  .open { display: none; padding: 0 12px; line-height: 32px; border-radius: 16px; background: var(--band); }
  @media (any-pointer: coarse) { .open { display: block; } }
  path, circle { fill: none; vector-effect: non-scaling-stroke; stroke-linejoin: round; }
  .grid { stroke: var(--divider-color); }
  .envelope { stroke: var(--secondary-text-color); stroke-dasharray: 4 4; opacity: 0.7; }
  .curve, .sun-paths { stroke: var(--line); stroke-width: 2; stroke-linecap: round; }
  .area { fill: var(--sun); opacity: 0.08; }
  .band { fill: var(--band); }
  .bars { fill: var(--sun); }
  .legend { display: flex; flex-wrap: wrap; justify-content: center; gap: 0 12px; min-height: 1lh; }
  .legend i { display: inline-block; vertical-align: middle; width: 14px; height: 10px; margin-inline-end: 4px; forced-color-adjust: none; }
  .legend .key-curve { height: 2px; background: var(--line); }
  .legend .key-envelope { height: 0; border-top: 1px dashed; }
  .legend .key-facing { width: 10px; border-radius: 50%; background: var(--primary-color); }
  .key-band { background: var(--band); }
  .key-bars { background: var(--sun); }
  .key-behind { background: var(--behind); }
  .key-shade { background: var(--shade); }
  .key-possible-shade { background: var(--possible-shade); }

  .summary { display: flex; width: 100%; align-items: center; justify-content: space-between; }
  .report p, .rig { margin: 12px 0 0; }
  h3 { margin: 0 0 4px; font-size: inherit; font-weight: var(--ha-font-weight-bold, 700); }
  .verdict, .progress { display: flex; align-items: center; gap: 8px; }
  .verdict { font-weight: var(--ha-font-weight-medium, 500); }
  .verdict ha-icon { color: var(--info-color); }
  .verdict.good ha-icon, .verdict.fair ha-icon { color: var(--success-color); }
  .verdict.poor ha-icon { color: var(--warning-color); }
  .verdict.faulty ha-icon { color: var(--error-color); }
  .progress .track { flex: 1; }
  dl, dd, figure { margin: 0; }
  dt { margin-top: 8px; }
  dt, .sky p { font-size: var(--ha-font-size-s, 12px); }
  .sky svg { display: block; max-width: 280px; margin: 8px auto 0; }
  .sky text { font-size: 9px; fill: var(--secondary-text-color); text-anchor: middle; dominant-baseline: central; }
  .dome { fill: color-mix(in srgb, var(--primary-color) 8%, transparent); stroke: var(--secondary-text-color); }
  .sun-paths { stroke-width: 1.5; }
  .behind { fill: var(--behind); }
  .shade { fill: var(--shade); }
  .possible-shade { fill: var(--possible-shade); }
  .facing { fill: var(--primary-color); stroke: var(--card-background-color); }
`;
