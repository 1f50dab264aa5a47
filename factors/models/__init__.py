from factors.models.editions import Edition, Shipment
from factors.models.rows import (
    MODELS,
    Device,
    EditionRow,
    Factor,
    Fuel,
    Industry,
    LikelySource,
    NamedRow,
    Process,
    Substance,
    Threshold,
    TransferDestination,
    VapourPressure,
)
from factors.models.work import Change, Upload

__all__ = [
    "MODELS",
    "Change",
    "Device",
    "Edition",
    "EditionRow",
    "Factor",
    "Fuel",
    "Industry",
    "LikelySource",
    "NamedRow",
    "Process",
    "Shipment",
    "Substance",
    "Threshold",
    "TransferDestination",
    "Upload",
    "VapourPressure",
]
