from django.urls import path

from confirm_app.views.trends import changes, pages

urlpatterns = [
    path("trends/", pages.trends, name="trends"),
    path("trends/methods/<int:pk>/", pages.trend_overview, name="trend_overview"),
    path("trends/methods/<int:pk>/chart/", pages.trend_chart, name="trend_chart"),
    path("trends/methods/<int:pk>/points.<str:kind>", pages.trend_export, name="trend_export"),
    path("trends/methods/<int:pk>/fix/", changes.trend_fix, name="trend_fix"),
    path("trends/limits/<int:pk>/", changes.trend_limits_change, name="trend_limits_change"),
    path("trends/results/<int:pk>/exclude/", changes.trend_exclude, name="trend_exclude"),
    path("trends/exclusions/<int:pk>/end/", changes.trend_include, name="trend_include"),
]
