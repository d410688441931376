namespace LearnedGradient.IO;

/// <summary>The angles of a Nikon scan: as the stage recorded them, or as they were planned.</summary>
internal static class NikonAngles
{
    /// <summary>The angles and the table that they come from, if any. Nikon turns the object, and we the source.</summary>
    public static (double[]? Degrees, ViewTable? Table) Read(ScannerSettings settings, string name, int views)
    {
        double first = settings.Number(NikonFormat.Section, "InitialAngle") ?? 0;
        double? step = settings.NonZero(NikonFormat.Section, "AngularStep");
        double[]? planned = ScannerGeometry.EvenAngles(views, -first, -step);
        if (FindTable(settings, name, views) is not { } table)
            return (planned, null);

        // An .ang file counts the other way from the rest, which is ours.
        double[] recorded = Array.ConvertAll(table.Column(1, views), angle => table.Name.EndsIn(".ang") ? angle : -angle);
        if (planned is null)
            return (recorded, table);

        bool keepsPlan = settings.Says("CTPro", "AngleFile_Use", "False");
        double largest = recorded.Zip(planned, (one, other) => one - recorded[0] - (other - planned[0]))
            .Max(difference => Math.Abs(Math.IEEERemainder(difference, 360)));
        if (largest > Math.Abs(step!.Value))
        {
            settings.Warnings.Add(
                $"{table.Name} and AngularStep differ by up to {largest:G3} degrees. " +
                (keepsPlan ? "The step is used, as AngleFile_Use is False." : "The list is used.") +
                " Give other angles with ScanOptions.AnglesPath or ScanOptions.ArcDegrees.");
        }

        return keepsPlan ? (planned, null) : (recorded, table);
    }

    private static ViewTable? FindTable(ScannerSettings settings, string name, int views)
    {
        string?[] paths =
        [
            ScannerFolder.Find(settings.Folder, $"{name}_ctdata.txt", $"{settings.Stem}_ctdata.txt", "_ctdata.txt"),
            ScannerFolder.Find(settings.Folder, $"{name}.ang", $"{settings.Stem}.ang"),
        ];
        if (paths is [null, null] && settings.Says("CTPro", "AngleFile_Use", "True"))
            settings.Warnings.Add($"AngleFile_Use is not heeded, as neither _ctdata.txt nor {name}.ang is there.");

        return paths.OfType<string>().Select(path => ViewTable.Read(path, views, columns: 2, settings.Warnings))
            .FirstOrDefault(table => table is not null);
    }
}
