"""Small files in the shapes that the NPI publishes. Their facilities are invented."""

from io import BytesIO

from reporting.inventory.loading import load_file
from reporting.inventory.models import Emission, Load

EXTRACT = """\
report_id,facility_id,facility_name,registered_business_name,primary_anzsic_class_code,substance_name,\
air_total_emission_kg,suburb,postcode,latitude,longitude
71,501,Example Maltings,EXAMPLE MALT PTY LTD,1161,Oxides of Nitrogen,13536.2982,Ballarat,3350,-37.56,143.85
71,501,Example Maltings,EXAMPLE MALT PTY LTD,1161,Particulate Matter ≤2.5 µm (PM2.5),0.25,Ballarat,3350,-37.56,143.85
72,502,Café Feedlot,EXAMPLE BEEF PTY LTD,0143,Sulphur dioxide,1200,Katherine,0850,-14.46,132.26
"""
EXTRACT_FIGURES = {("501", "nox", "air"): 13536.2982, ("501", "pm25", "air"): 0.25, ("502", "so2", "air"): 1200}

EMISSIONS = """\
report_id,report_year,facility_id,jurisdiction_code,facility_name,primary_anzsic_class_code,substance_name,\
air_point_emission_kg,air_fugitive_emission_kg,air_total_emission_kg,water_emission_kg,land_emission_kg
61,2016/2017,501,VIC,Old Maltings,1161,Oxides of Nitrogen,900,100,1000,,
71,2017/2018,501,VIC,Example Maltings,1161,Oxides of Nitrogen,13536.2982,,13536.2982,7,
71,2017/2018,501,VIC,Example Maltings,1161,Total Nitrogen,,,,3100,0
71,2017/2018,501,VIC,Example Maltings,1161,Ethanol,2,3,,,
71,2017/2018,501,VIC,Example Maltings,1161,Benzene,,,,,
"""

FACILITIES = """\
facility_id,jurisdiction_code,registered_business_name,facility_name,abn,acn,street_address,suburb,postcode,\
primary_anzsic_class_code,main_activities,latest_report_year
501,VIC,EXAMPLE MALT PTY LTD,Example Maltings,99000000000,,1 Example Road,Ballarat,3350,1161,"Malting
barley",2017/2018
503,TAS,EXAMPLE BEANS PTY LTD,Example Roastery,,19,2 Example Road,Hobart,7000,1199,Roasting,
"""


def load(content, year=0, name="npi.csv"):
    made = Load(name=name, year=year)
    load_file(made, BytesIO(content.encode() if isinstance(content, str) else content))
    return made


def figures(**filters):
    rows = Emission.objects.filter(**filters).values_list("listing__number", "substance", "medium", "kg")
    assert len({row[:3] for row in rows}) == len(rows)
    return {row[:3]: row[3] for row in rows}
