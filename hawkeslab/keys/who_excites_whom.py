"""The keys to the exercises of "Who excites whom?"."""

import numpy as np

from ..widgets import Key

# The lesson's first market. Buys come first, and the column is the parent.
A = np.array([[0.2, 0.5], [0.0, 0.4]])
MU = np.array([0.08, 0.08])
CLUSTERS = np.linalg.inv(np.eye(2) - A)
DESCENDANTS = CLUSTERS - np.eye(2)
BUY_RATE, SELL_RATE = CLUSTERS @ MU

SHARE_WITH_A_SELL_AS_PARENT = A[0, 1] * SELL_RATE / BUY_RATE
SHARE_THAT_WOULD_REMAIN = MU[0] / (1 - A[0, 0]) / BUY_RATE

forum = Key(
    [[0.1, 0.3], [2.0, 0.5]],
    names=["the first row", "the second row"],
    hint="The first column holds the children of a post: its posts, and under them its replies.",
    mistakes={"That matrix is transposed. The column is the parent.": [[0.1, 2.0], [0.3, 0.5]]},
)

descendants = Key(
    DESCENDANTS[:, 1].tolist(),
    names=["the buys", "the sells"],
    hint="Add up generations 1, 2, 3 and so on, until they are very small.",
    mistakes={
        "Those are only the children. They have children too.": A[:, 1].tolist(),
        "The first sell is not its own descendant. Leave out generation 0.": (
            CLUSTERS[:, 1].tolist()
        ),
        "That is a row. A sell's descendants are in its column.": DESCENDANTS[1].tolist(),
        "Give the buys first, and then the sells.": DESCENDANTS[::-1, 1].tolist(),
    },
)

shares_of_buys = Key(
    [SHARE_WITH_A_SELL_AS_PARENT, 1 - SHARE_THAT_WOULD_REMAIN],
    within=0.005,  # so that a whole number of percent passes
    names=["the share with a sell as parent", "the share that would vanish"],
    hint="Use `rates` to find how many buys a second are children of sells. For the second share, "
    "find the rate of buys when the sells' background is 0.",
    mistakes={
        "The link 0.5 counts buys for each sell. A share of the buys needs both rates.": [
            A[0, 1],
            1 - SHARE_THAT_WOULD_REMAIN,
        ],
        "The first share is right. But those buys have children too, which would also vanish.": [
            SHARE_WITH_A_SELL_AS_PARENT,
            SHARE_WITH_A_SELL_AS_PARENT,
        ],
        "Your second number is the share that would remain.": [
            SHARE_WITH_A_SELL_AS_PARENT,
            SHARE_THAT_WOULD_REMAIN,
        ],
    },
)
