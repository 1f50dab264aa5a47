"""The one table of moves: who may do what to a report in each state, and where that leads."""

from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

from reporting.accounts.models import Role
from reporting.reports.models import OPEN, State
from reporting.submissions.models import UNDECIDED, Action, Review

REGULATOR = "regulator"
PREPARER_OR_CERTIFIER = (Role.PREPARER, Role.CERTIFIER)

Reviews = Sequence[Review]  # Of a report's versions that are not withdrawn or void, the oldest first.


def _is_first_version(reviews: Reviews) -> bool:
    return len(reviews) == 1


def _follows(state: State) -> Callable[[Reviews], bool]:
    return lambda reviews: len(reviews) > 1 and reviews[-2].state == state


def _was_accepted(reviews: Reviews) -> bool:
    return any(review.state == State.ACCEPTED for review in reviews)


def _was_submitted(reviews: Reviews) -> bool:
    return bool(reviews)


def _void_is_asked(reviews: Reviews) -> bool:
    return bool(reviews) and reviews[-1].is_void_asked


def _void_is_not_asked(reviews: Reviews) -> bool:
    return bool(reviews) and not reviews[-1].is_void_asked


class Move(NamedTuple):
    action: Action
    states: Collection[State]
    roles: Collection[str]
    next_state: State | None  # None leaves the state as it is.
    only_if: Callable[[Reviews], bool] = lambda _: True


_DECIDED = (State.ACCEPTED, *OPEN)

MOVES = [
    Move(Action.MARK_READY, [State.DRAFT, State.RETURNED], [Role.PREPARER], State.READY),
    Move(Action.TAKE_BACK, [State.READY], PREPARER_OR_CERTIFIER, State.DRAFT),
    Move(Action.CERTIFY, [State.READY], [Role.CERTIFIER], State.SUBMITTED),
    Move(Action.START_REVIEW, [State.SUBMITTED], [REGULATOR], State.IN_REVIEW),
    Move(Action.ACCEPT, [State.IN_REVIEW], [REGULATOR], State.ACCEPTED),
    Move(Action.RETURN, [State.IN_REVIEW], [REGULATOR], State.RETURNED),
    Move(Action.AMEND, [State.ACCEPTED], PREPARER_OR_CERTIFIER, State.DRAFT),
    # The remedies for a mistake.
    Move(Action.CANCEL_AMENDMENT, OPEN, PREPARER_OR_CERTIFIER, State.ACCEPTED, _was_accepted),
    Move(Action.WITHDRAW, UNDECIDED, [Role.CERTIFIER], State.WITHDRAWN, _is_first_version),
    Move(Action.WITHDRAW, UNDECIDED, [Role.CERTIFIER], State.DRAFT, _follows(State.ACCEPTED)),
    Move(Action.WITHDRAW, UNDECIDED, [Role.CERTIFIER], State.RETURNED, _follows(State.RETURNED)),
    Move(Action.ASK_TO_VOID, _DECIDED, [Role.CERTIFIER], None, _void_is_not_asked),
    Move(Action.DROP_REQUEST, _DECIDED, [Role.CERTIFIER], None, _void_is_asked),
    Move(Action.DECLINE_TO_VOID, _DECIDED, [REGULATOR], None, _void_is_asked),
    Move(Action.VOID, (*UNDECIDED, *_DECIDED), [REGULATOR], State.VOID, _was_submitted),
]


def open_to(state: str, roles: Collection[str], reviews: Reviews = ()) -> dict[Action, State]:
    """The actions that someone with these roles can take, and where each leads."""
    return {
        move.action: move.next_state or State(state)
        for move in MOVES
        if state in move.states and any(role in move.roles for role in roles) and move.only_if(reviews)
    }


def roles_for(action: Action) -> list[str]:
    return list(dict.fromkeys(role for move in MOVES if move.action == action for role in move.roles))
