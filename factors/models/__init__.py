from factors.models.editions import Edition, Shipment
from factors.models.rows import (
    MODELS,
    Device,
    Factor,
    Fuel,
    Industry,
    LikelySource,
    NamedRow,
    Process,
    Row,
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
    "Factor",
    "Fuel",
    "Industry",
    "LikelySource",
    "NamedRow",
    "Process",
    "Row",
    "Shipment",
    "Substance",
    "Threshold",
    "TransferDestination",
    "Upload",
    "VapourPressure",
]
