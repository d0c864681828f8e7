"""The part of the report for a framework that has no chapter of its own."""

from refpoints.registry.frameworks import Role
from refpoints.report.frameworks.harvest import harvest_rule, tac_table
from refpoints.report.frameworks.status import Landmarks, fishing, standing, stock_status
from refpoints.report.model.content import sentences
from refpoints.report.model.context import Advice, Dossier
from refpoints.text import Text

# The points that play a like part in every framework.
MAIN_ROLES = {
    Role.LIMIT: Text("Limit biomass"),
    Role.TRIGGER: Text("F is cut below"),
    Role.LIMIT_F: Text("Limit F"),
    Role.TARGET_F: Text("Target F"),
}


def advice(analysis: Dossier) -> Advice:
    framework = analysis.framework
    marks = Landmarks.of(analysis.settings.framework, (framework.limit_f,))
    points = {"trigger": framework.trigger, "target": framework.target}
    rule = harvest_rule(
        analysis,
        Text("F is {target} from {trigger} upwards, and is cut below it.", **points),
        Text(
            "There is no harvest rule, because it needs {target}, {limit_name}, and a {trigger} above "
            "{limit_name}.",
            **points,
        ),
        marks,
    )
    status = sentences(standing(analysis), fishing(analysis, marks.target)) if analysis.stock.series else None
    return Advice(
        Text("the {name} framework", name=framework.title),
        [],
        Text("Role"),
        {name: point.meaning for name, point in framework.points.items()},
        status,
        [stock_status(analysis, status, marks), rule],
        [tac_table(analysis)],
        trigger=marks.trigger,
        target=marks.target,
    )
