from . import estimators as estimators, fishing as fishing, food_web as food_web, pope as pope
