from factors.models.editions import Edition, Shipment
from factors.models.rows import MODELS, EditionRow, NamedRow
from factors.models.rows.controls import Device
from factors.models.rows.factors import Factor
from factors.models.rows.fuels import Fuel
from factors.models.rows.industries import Industry
from factors.models.rows.likely_sources import LikelySource
from factors.models.rows.processes import Process
from factors.models.rows.substances import Substance
from factors.models.rows.thresholds import Threshold
from factors.models.rows.transfer_destinations import TransferDestination
from factors.models.rows.vapour_pressure import VapourPressure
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
