"""Runs the kernel on a network that may have rings, in turns with the hydraulic solver.

The division of the flow depends on what the consumers draw, which depends on the temperatures that arrive, which depend
on the division. So a block of steps is first solved hydraulically for estimated flows. The kernel then goes through it
until it meets a step whose estimate was too poor. A trial run of the rest, on a copy, gives better estimates.

As long as no trials are needed, another thread solves the next block while the kernel goes through the present one.
"""

from concurrent.futures import Executor, Future
from typing import NamedTuple

import numpy as np

from ghxlab.analysis.district.consumer_flows import flows_at_instants
from ghxlab.analysis.district.feeding import fed_flows, withdrawals
from ghxlab.analysis.district.network_flows import NetworkFlows
from ghxlab.analysis.district.pipe_arrays import PipeArrays
from ghxlab.analysis.district.pipe_hydraulics import properties_in_pipes
from ghxlab.analysis.fluids.property_table import PropertyTable
from ghxlab.analysis.results.progress import portion
from ghxlab.arrays import FloatArray, IntArray, floats, ratio
from ghxlab.physics.pipes.consumer_stepping import MOVED
from ghxlab.physics.pipes.district_arrays import Inputs, Network, Outputs, Workspace, empty_outputs, workspace
from ghxlab.physics.pipes.district_stepping import advance
from ghxlab.physics.pipes.flow_directions import Division, Graph
from ghxlab.physics.pipes.pipe_pairs import RETURN, SUPPLY, Content
from ghxlab.physics.pipes.source_stepping import FED_MASS

DIVISION_TOLERANCE = 0.005  # of `division_error`
# In a steady state, a pipe with very little flow gives cold water at once, so its flow must be known more exactly.
STEADY_DIVISION_TOLERANCE = 1e-4
_SOLVER_TOLERANCE = 1e-4
_PIPE_STEPS_IN_A_BLOCK = 45_000
_SHORTEST_BLOCK, _LONGEST_BLOCK = 16, 192  # steps
_TRIALS_OF_A_WHOLE_BLOCK = 3  # later trials are shorter
_TRIALS_FOR_THE_AIM = 10  # of one step; after these, DIVISION_TOLERANCE will do
_MAX_TRIALS_OF_A_STEP = 40
_ITERATIONS_IN_A_ROUGH_TRIAL = 2
# In large meshes, the solver takes most of the time, so it solves only some of the steps.
_FEWEST_PIPES_TO_INTERPOLATE = 50
_LARGEST_INTERPOLATED_CHANGE = 0.05  # of the flows, between two solved steps
_CHANGE_PER_KELVIN = 0.01  # what a change of the temperatures counts for


class _Estimate(NamedTuple):
    """The hydraulic solution of a block of steps."""

    drawn: FloatArray  # kg/s, [step, node]: what the nodes are estimated to draw
    division: Division

    def last_shares(self) -> FloatArray:
        """Return the flows of the last step, as [side, pipe], in proportion to what the nodes draw."""
        return ratio(self.division.circulation[-1] + self.division.tree_flows[-1], np.abs(self.drawn[-1]).sum())


class RingStepper:
    """Advances a network by some steps, each with the right division of the flow.

    Attributes
    ----------
    graph : how the pipes are joined, as the kernel takes it.
    circulations : what the rings added to the tree's flows in the last `advance`, in kg/s, as [step, side, pipe].
    """

    def __init__(
        self, pipes: PipeArrays, flows: NetworkFlows, properties: PropertyTable, *, has_reversed_consumer: bool
    ) -> None:
        self._pipes = pipes
        self._flows = flows
        self._properties = properties
        self.circulations: FloatArray | None = None
        self._aim = DIVISION_TOLERANCE
        self._work: Workspace | None = None
        self._shares = np.zeros((2, len(pipes.labels)))  # the `last_shares` of the last block
        self._block = int(np.clip(_PIPE_STEPS_IN_A_BLOCK // len(pipes.labels), _SHORTEST_BLOCK, _LONGEST_BLOCK))
        self._looks_ahead = self._block < _LONGEST_BLOCK  # a small network gains nothing from it
        self._was_easy = False  # whether the last block had a helper, and needed no trial
        self._in_advance: Future[_Estimate] | None = None  # of the next block
        ends = np.array([pipes.near_node, pipes.far_node])
        self.graph = Graph(
            ends=ends,
            pipes_at=np.argsort(ends.ravel(), kind="stable") % len(pipes.labels),
            first_at=np.append(0, np.cumsum(np.bincount(ends.ravel()))),
            mesh=flows.meshes(),
            has_rings=pipes.has_rings,
            is_one_way=not (pipes.has_rings or len(pipes.source_node) > 1 or has_reversed_consumer),
        )
        in_tree = self.graph.mesh[pipes.tree]
        self._mesh_pipes = np.argsort(in_tree, kind="stable")[np.count_nonzero(in_tree < 0) :]  # mesh after mesh
        self._mesh_starts = np.unique(in_tree[self._mesh_pipes], return_index=True)[1]

    def whole_blocks(self, steps: int) -> int:
        """Round a number of steps down to what `advance` takes without a short block at the end."""
        return max(steps - steps % self._block, self._block) if self._pipes.has_rings else steps

    def advance(
        self,
        network: Network,
        content: Content,
        inputs: Inputs,
        aim: float | None = None,
        *,
        helper: Executor | None = None,
        following: Inputs | None = None,
    ) -> Outputs:
        """Simulate the steps of the `inputs`, and change `content` in place.

        `aim` is an error of the division below DIVISION_TOLERANCE, which is reached where that is possible. A `helper`
        may solve each next block in advance. `following` are the inputs that the next call will get, if they are known.
        """
        self._aim = aim or DIVISION_TOLERANCE
        count = len(inputs.ambient)
        outputs = empty_outputs(network, count)
        if not self._pipes.has_rings:
            unused = Division(np.zeros((0, 2, 0)), np.zeros((0, 0)), np.zeros((0, 2, 0)), np.zeros((0, 0)))
            self._run_kernel(network, content, inputs, unused, np.inf, outputs)
            return outputs
        circulations = np.empty((count, 2, len(self._pipes.labels)))
        for start in range(0, count, self._block):
            steps = slice(start, min(start + self._block, count))
            block, in_advance = inputs.part(steps), self._in_advance
            with portion(start / count, start / count):  # the number of trials is not known in advance
                estimate = in_advance.result() if in_advance else self._estimate(network, content, block, self._shares)
                after = inputs.part(slice(steps.stop, count)) if steps.stop < count else following
                self._in_advance = None
                if helper and after and self._looks_ahead and self._was_easy:
                    ahead = self._carried_over(content, block)
                    after = after.part(slice(0, min(self._block, len(after.ambient))))
                    self._in_advance = helper.submit(self._estimate, network, ahead, after, estimate.last_shares())
                had_trials = self._advance_block(network, content, block, outputs.part(steps), estimate)
            # An estimate from older temperatures may be too poor for this network. Then it costs more than it saves.
            self._looks_ahead &= not (in_advance and had_trials)
            self._was_easy = helper is not None and not had_trials
            self._shares = estimate.last_shares()
            circulations[steps] = estimate.division.circulation
        self.circulations = circulations
        return outputs

    def _estimate(self, network: Network, content: Content, inputs: Inputs, shares: FloatArray) -> _Estimate:
        """Solve a block hydraulically for the first estimates. The solver starts from the `last_shares` before it."""
        count = len(inputs.ambient)
        drawn, temperatures = self._first_estimates(network, content, inputs)
        circulations = np.abs(drawn).sum(axis=1)[:, None, None] * shares
        tried_flows = np.full((count, len(content.flows) + len(network.source_node)), np.nan)
        division = Division(circulations, np.zeros((count, len(self._pipes.labels))), temperatures, tried_flows)
        self._divide(division, drawn, np.arange(count), has_guess=bool(shares.any()))
        return _Estimate(drawn, division)

    @staticmethod
    def _carried_over(content: Content, block: Inputs) -> Content:
        """Return the content with its own temperatures, in which the supply has changed as at the first source."""
        first, last = block.supply[1, block.starts[[0, -1], 0]]
        temperatures = content.temperatures.copy()
        temperatures[SUPPLY] += last - first
        return content._replace(temperatures=temperatures)

    def _advance_block(
        self, network: Network, content: Content, inputs: Inputs, outputs: Outputs, estimate: _Estimate
    ) -> bool:
        """Simulate a block, and correct the estimate where it is too poor. Return whether that was needed."""
        count = len(inputs.ambient)
        drawn, division = estimate
        temperatures = division.temperatures
        rough_network = network._replace(max_iterations=_ITERATIONS_IN_A_ROUGH_TRIAL)
        weights, last_corrections = np.ones(count), np.zeros_like(drawn)
        done = trials = trials_of_this_step = 0
        while done < count:
            # After too many trials, a step is accepted as it is. Its error stays in the outputs, and is reported.
            gives_up = trials_of_this_step > _MAX_TRIALS_OF_A_STEP
            if gives_up or trials_of_this_step > _TRIALS_FOR_THE_AIM:
                steps, tolerance = slice(done, done + 1), np.inf if gives_up else DIVISION_TOLERANCE
            else:
                steps, tolerance = slice(done, count), self._aim
            passed = self._run_kernel(
                network, content, inputs.part(steps), division.part(steps), tolerance, outputs.part(steps)
            )
            done += passed
            trials_of_this_step = 0 if passed else trials_of_this_step
            if done == steps.stop:
                continue
            # A trial is of little use far beyond a step that fails again and again.
            halvings = min(max(trials - _TRIALS_OF_A_WHOLE_BLOCK + 1, 0), 3) + max(trials_of_this_step - 1, 0)
            tried = slice(done, min(done + max(count >> halvings, 1), count))
            trial = empty_outputs(network, tried.stop - done)
            # While the division is poor, it is of no use to find the flows exactly.
            in_use = rough_network if trials < _TRIALS_OF_A_WHOLE_BLOCK else network
            self._run_kernel(in_use, content.copy(), inputs.part(tried), division.part(tried), np.inf, trial)
            in_trial = np.flatnonzero(trial.division_errors > self._aim / 4)
            poor = done + in_trial
            masses = trial.by_consumer[in_trial, MOVED], trial.by_source[in_trial, FED_MASS]
            corrections = withdrawals(self._pipes, *masses) / network.step - drawn[poor]
            # An estimate that swings to and fro is corrected only in part.
            swing = -(corrections * last_corrections[poor]).sum(axis=1)
            swings = (swing > 0.3 * (last_corrections[poor] ** 2).sum(axis=1)) & (trials >= _TRIALS_OF_A_WHOLE_BLOCK)
            weights[poor] = np.where(swings, weights[poor] / 2, np.minimum(1.3 * weights[poor], 1))
            last_corrections[poor] = corrections
            drawn[poor] += weights[poor, None] * corrections
            temperatures[poor] += weights[poor, None, None] * (trial.temperatures[in_trial] - temperatures[poor])
            self._divide(division, drawn, poor, has_guess=True)
            trials += 1
            trials_of_this_step += 1
        return trials > 0

    def _run_kernel(
        self, network: Network, content: Content, inputs: Inputs, division: Division, tolerance: float, outputs: Outputs
    ) -> int:
        self._work = workspace(network, inputs, self._work)
        return advance(network, content, inputs, division, tolerance, outputs, self._work)

    def _first_estimates(self, network: Network, content: Content, inputs: Inputs) -> tuple[FloatArray, FloatArray]:
        """Estimate what the nodes draw in kg/s, as [step, node], and their temperatures, as [step, side, node].

        The present temperatures are kept, except that those of the supply follow the change at the first source.
        """
        sent = inputs.supply[1, inputs.starts]
        temperatures = np.repeat(content.temperatures[None], len(inputs.ambient), axis=0)
        temperatures[:, SUPPLY] += (sent[:-1, :1] + sent[1:, :1]) / 2 - sent[0, 0]
        arriving = temperatures[:, SUPPLY, network.consumers.node]
        flows, _ = flows_at_instants(network.consumers, inputs.demands, arriving, heat_capacity=1.0)
        delta_t = network.consumers.heat_sign * (sent[1:] - temperatures[:, RETURN, network.source_node])
        return withdrawals(self._pipes, flows, fed_flows(inputs.feeds, delta_t, flows.sum(axis=1))), temperatures

    def _divide(self, division: Division, drawn: FloatArray, steps: IntArray, *, has_guess: bool) -> None:
        """Fill these steps of the `division`, for what the nodes draw in kg/s, as [step, node]."""
        tree_flows = self._pipes.tree_flows(drawn[steps])
        if has_guess:  # the old flows are the better guess, because the tree may send a change through narrow pipes
            division.circulation[steps] += (division.tree_flows[steps] - tree_flows)[:, None]
        division.tree_flows[steps] = tree_flows
        if len(self._mesh_pipes) < _FEWEST_PIPES_TO_INTERPOLATE or len(steps) < 3:
            self._solve(division, drawn, steps, has_guess=has_guess)
            return
        # A step is interpolated between two solved ones if these are alike, and if its flows lie between theirs.
        in_meshes = tree_flows[:, self._mesh_pipes]
        kelvins = np.abs(np.diff(division.temperatures[steps], axis=0)).mean(axis=(1, 2))
        changes = self._difference(in_meshes[1:], in_meshes[:-1]) + _CHANGE_PER_KELVIN * kelvins
        progress = np.append(0, np.cumsum(changes))
        is_solved = np.ones(len(steps), dtype=bool)
        last = 0
        for place in range(1, len(steps) - 1):
            is_solved[place] = progress[place + 1] - progress[last] > _LARGEST_INTERPOLATED_CHANGE
            last = place if is_solved[place] else last
        solved, others = np.flatnonzero(is_solved), np.flatnonzero(~is_solved)
        before, after = solved[np.searchsorted(solved, others) - 1], solved[np.searchsorted(solved, others)]
        shares = ratio(progress[others] - progress[before], progress[after] - progress[before])[:, None]
        interpolated = in_meshes[before] + shares * (in_meshes[after] - in_meshes[before])
        is_solved[others] = self._difference(interpolated, in_meshes[others]) > self._aim / 4
        self._solve(division, drawn, steps[is_solved], has_guess=has_guess)
        for other in np.flatnonzero(~is_solved[others]):
            step, first, second = steps[[others[other], before[other], after[other]]]
            for array in (division.circulation, division.tree_flows):
                array[step] = array[first] + shares[other] * (array[second] - array[first])

    def _difference(self, one: FloatArray, other: FloatArray) -> FloatArray:
        """Return by what share two sets of flows in the `_mesh_pipes` differ in the worst mesh, as [step]."""
        sums = np.add.reduceat([np.abs(one - other), np.abs(one) + np.abs(other)], self._mesh_starts, axis=2)
        return floats(ratio(sums[0], sums[1] / 2).max(axis=1))

    def _solve(self, division: Division, drawn: FloatArray, steps: IntArray, *, has_guess: bool) -> None:
        """Find the circulation of these steps with the hydraulic solver, on both sides."""
        tree_flows = division.tree_flows[steps, None]
        density, viscosity = properties_in_pipes(self._pipes, self._properties, division.temperatures[steps])
        guess = tree_flows + division.circulation[steps] if has_guess else None
        flows = self._flows.solve_both_sides(drawn[steps], density, viscosity, guess, _SOLVER_TOLERANCE)
        division.circulation[steps] = flows - tree_flows
