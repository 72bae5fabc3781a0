"""The figures printed in Tables 1 and 2 of Hang (2019), for comparison only."""

from typing import NamedTuple


class Published(NamedTuple):
    """One entry of the paper's tables.

    Attributes
    ----------
    mean, sd : float
        The mean and the standard deviation over the paper's runs.
    """

    mean: float
    sd: float


_METHODS = ("NHTE", "KDE", "AHTE")  # the paper's columns, in its order
#: For each (data set, dimension, metric), the (mean, sd) of each of those methods.
_TABLES = {
    ("I", 2, "ANLL"): ((-0.5942, 0.0556), (-0.3112, 0.0082), (-0.5768, 0.0143)),
    ("I", 5, "ANLL"): ((0.587, 0.4282), (-0.1295, 0.0135), (-0.5727, 0.0217)),
    ("II", 2, "ANLL"): ((-0.1339, 0.0608), (-0.0108, 0.0066), (-0.1526, 0.0181)),
    ("II", 5, "ANLL"): ((1.4265, 0.6569), (0.4796, 0.0102), (0.2582, 0.0251)),
    ("III", 2, "ANLL"): ((3.2186, 0.0617), (3.2726, 0.0096), (3.1647, 0.0161)),
    ("III", 5, "ANLL"): ((9.2211, 0.3222), (8.5674, 0.013), (8.3585, 0.0168)),
    ("IV", 2, "ANLL"): ((2.1263, 0.0558), (2.1309, 0.0103), (2.0343, 0.0144)),
    ("IV", 5, "ANLL"): ((4.8812, 0.4528), (3.7944, 0.0208), (3.6513, 0.0226)),
    ("I", 2, "MAE"): ((0.7029, 0.206), (0.8002, 0.0199), (0.8204, 0.0463)),
    ("I", 5, "MAE"): ((8.7246, 1.109), (6.7247, 0.0426), (6.3086, 0.1717)),
    ("II", 2, "MAE"): ((0.4941, 0.1639), (0.5479, 0.0106), (0.3791, 0.083)),
    ("II", 5, "MAE"): ((3.479, 0.6844), (2.5694, 0.0299), (2.4126, 0.1723)),
    ("III", 2, "MAE"): ((0.02, 0.006), (0.0233, 0.0005), (0.0161, 0.0035)),
    ("III", 5, "MAE"): ((0.0011, 0.0002), (0.0008, 0.0), (0.0008, 0.0001)),
    ("IV", 2, "MAE"): ((0.0641, 0.018), (0.0531, 0.0024), (0.045, 0.0045)),
    ("IV", 5, "MAE"): ((0.182, 0.0303), (0.1489, 0.0032), (0.1227, 0.0033)),
    ("redwine", 1, "ANLL"): ((-0.9168, 0.109), (-0.8933, 0.1016), (-0.9029, 0.1132)),
    ("redwine", 3, "ANLL"): ((-2.3152, 0.3605), (-2.5608, 0.1517), (-2.7211, 0.1964)),
    ("redwine", 6, "ANLL"): ((-3.0261, 1.3117), (-5.6829, 0.2179), (-6.1486, 0.3027)),
    ("redwine", 8, "ANLL"): ((-2.6352, 1.2961), (-7.5382, 0.2517), (-7.9488, 0.3488)),
    ("whitewine", 1, "ANLL"): ((-0.9561, 0.1151), (-0.9661, 0.1136), (-0.9402, 0.1161)),
    ("whitewine", 3, "ANLL"): ((-4.029, 0.3888), (-4.1101, 0.3724), (-4.3077, 0.3847)),
    ("whitewine", 6, "ANLL"): ((-4.5044, 0.9711), (-6.5178, 0.4369), (-6.692, 0.4314)),
    ("whitewine", 8, "ANLL"): ((-4.8352, 1.0595), (-8.7202, 0.4346), (-8.9497, 0.4217)),
    ("parkinsons", 2, "ANLL"): ((-0.7765, 0.5245), (-0.294, 0.02), (-3.5291, 0.123)),
    ("parkinsons", 4, "ANLL"): ((-4.8725, 1.3322), (-1.9956, 0.0355), (-4.903, 0.1285)),
    ("parkinsons", 8, "ANLL"): ((-4.8511, 0.9005), (-6.0971, 0.1133), (-7.1145, 0.158)),
    ("parkinsons", 10, "ANLL"): ((-5.9335, 1.477), (-10.2285, 0.1634), (-11.0099, 0.2096)),
    ("ionosphere", 3, "ANLL"): ((-1.1516, 0.7316), (-1.5021, 0.2243), (-1.7826, 0.5222)),
    ("ionosphere", 10, "ANLL"): ((-6.3828, 1.0471), (-7.8793, 1.1025), (-11.2895, 1.7528)),
    ("ionosphere", 16, "ANLL"): ((-10.2635, 1.9343), (-13.2235, 1.8512), (-18.9552, 2.8121)),
    ("ionosphere", 22, "ANLL"): ((-14.7161, 2.3818), (-18.7878, 2.3641), (-25.3548, 3.6542)),
}


def published(dataset: str, d: int, method: str, metric: str) -> Published | None:
    """Look up an entry of the paper's tables.

    Parameters
    ----------
    dataset : str
        "I" to "IV", or the name of a UCI data set.
    d : int
        The dimension.
    method : str
    metric : str
        "ANLL" or "MAE".

    Returns
    -------
    Published or None
        None where the paper has no such entry.
    """
    entries = _TABLES.get((dataset, d, metric))
    if entries is None or method not in _METHODS:
        return None
    return Published(*entries[_METHODS.index(method)])
