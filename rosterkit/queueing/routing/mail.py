"""Does mail in the time that calls and chats leave idle, the earliest deadline first."""

from typing import NamedTuple

import numpy as np

from rosterkit.model.arrays import Floats
from rosterkit.native.kernels import Float2, Int2, Long1
from rosterkit.queueing.routing.kernel import RoutingKernel
from rosterkit.queueing.routing.staff import Staff
from rosterkit.queueing.routing.traffic import Sample


class Mail(NamedTuple):
    """Seconds of work, as [queue, row]."""

    due: Float2
    late: Float2
    """Of what is due in the row. It is then dropped, so it makes no other work late."""
    backlog: Float2
    """At the end of the row."""


def do_mail(sample: Sample, staff: Staff, idle: Floats) -> Mail:
    """`idle[group, row]` is in seconds. Groups with fewer kinds of mail choose first."""
    queues, work = sample.traffic.queues, sample.work
    rows = work.shape[1]
    due = np.array([np.full(rows, rows) if q.due is None else q.due for q in queues], np.int32)
    assert due.shape == work.shape
    serves = staff.serving(len(queues)).T & [not queue.is_live for queue in queues]
    order = serves.sum(axis=1).argsort(kind="stable")
    mail = Mail(*np.zeros((3, *work.shape)))
    skills, oldest = np.array(serves[order], np.int32, order="C"), np.zeros(len(queues), np.int64)
    work_off(work.copy(), due, skills, np.ascontiguousarray(idle[order]), oldest, mail)
    for queue, arrived in enumerate(work):
        mail.due[queue] = np.bincount(due[queue].clip(0, rows), arrived, rows + 1)[:rows]
    mail.backlog[:] = np.maximum((work - mail.late + mail.backlog).cumsum(axis=1), 0)
    return mail


@RoutingKernel
def work_off(
    left: Float2, due: Int2, skills: Int2, idle: Float2, oldest: Long1, mail: Mail
) -> None:
    """Fills in `mail.late`, and takes what is done in each row from `mail.backlog`."""
    for row in range(left.shape[1]):
        for group in range(len(skills)):
            time = idle[group, row]
            while time > 0:
                best = -1
                for queue in range(len(left)):
                    if not skills[group, queue] or oldest[queue] >= row:
                        continue
                    if best < 0 or due[queue, oldest[queue]] < due[best, oldest[best]]:
                        best = queue
                if best < 0:
                    break
                done = min(time, left[best, oldest[best]])
                time -= done
                left[best, oldest[best]] -= done
                mail.backlog[best, row] -= done
                if left[best, oldest[best]] <= 0:
                    oldest[best] += 1
        for queue in range(len(left)):
            while oldest[queue] <= row and (
                due[queue, oldest[queue]] <= row or left[queue, oldest[queue]] <= 0
            ):
                mail.late[queue, row] += left[queue, oldest[queue]]
                oldest[queue] += 1
