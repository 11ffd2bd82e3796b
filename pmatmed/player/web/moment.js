// What one step of a scene shows. While its question is open, what the step decides is held back.

export class Moment {
  constructor(scene, index, asking, pins) {
    this.scene = scene;
    this.index = index;
    this.step = scene.steps[index];
    this.asking = asking;
    this.pins = pins;
    this.known = index - asking;
    this.opening = new Float64Array(scene.facilities.id.length);
    for (const step of scene.steps.slice(0, this.known + 1)) {
      for (const [facility, amount] of step.changes) this.opening[facility] = amount;
    }
    this.focus = { clients: this.focusOn("clients"), facilities: this.focusOn("facilities") };
  }

  // The points that are bright, or null for all.
  focusOn(kind) {
    const { question } = this.step;
    let points = this.step[kind];
    if (this.asking && question.about === kind)
      points = question.options.map((option) => option.point);
    else if (this.asking) points = question.about ? null : this.scene.steps[this.known][kind];
    return points && new Set(points);
  }

  exists(mark) {
    return mark.born <= this.known && this.index < (mark.until ?? Infinity);
  }

  isBright(mark) {
    return !mark.bright || mark.bright.includes(this.index);
  }

  isShown(mark) {
    const { layers, spotlight = [] } = this.step;
    const usual =
      layers.includes(mark.layer) || (spotlight.includes(mark.layer) && this.isBright(mark));
    return this.exists(mark) && (this.pins.get(mark.layer) ?? usual);
  }

  get marks() {
    return this.scene.marks.filter((mark) => this.isShown(mark));
  }

  isCentre(client) {
    const { centre, picked } = this.scene.clients;
    return (
      centre?.[client] === client && picked[client] <= this.known && this.step.stage !== "beyond"
    );
  }

  // The rows of a hover, as [label, value].
  facts(kind, point) {
    const { groups, [kind]: points } = this.scene;
    const group = groups[points.group?.[point]];
    const ownStep = { "filter-pick": points.picked, "balls-unit": points.classed };
    const rows = points.facts
      .filter((fact) => (ownStep[fact.kind]?.[point] ?? fact.from) <= this.known)
      .map((fact) => [fact.label, fact.values[point]]);
    return [["group", group?.name], ...rows].filter(([, value]) => value);
  }

  // The selected client's way so far: to its centre, on to a facility, and the trip it makes.
  wayOf(client) {
    const { clients, facilities, steps } = this.scene;
    if (!(clients.picked?.[client] <= this.known) || this.step.stage === "beyond")
      return this.tripOf(client);
    const centre = clients.centre[client];
    const lines = [
      ["line", clients.x[client], clients.y[client], clients.x[centre], clients.y[centre]],
    ];
    const facility = clients.route[client];
    if (["integral", "result"].includes(steps[this.known].stage) && this.opening[facility] === 1) {
      lines.push([
        "line",
        clients.x[centre],
        clients.y[centre],
        facilities.x[facility],
        facilities.y[facility],
      ]);
    }
    return [...lines, ...this.tripOf(client)];
  }

  tripOf(client) {
    const { clients, facilities } = this.scene;
    const facility = clients.trips?.[this.step.kind]?.[client];
    if (facility === undefined || facility === null) return [];
    return [
      [
        "arrow",
        clients.x[client],
        clients.y[client],
        facilities.x[facility],
        facilities.y[facility],
      ],
    ];
  }
}
