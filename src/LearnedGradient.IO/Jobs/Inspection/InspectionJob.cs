namespace LearnedGradient.IO;

/// <summary>Tells what a file of any kind holds: a scan, a geometry, a model or CT images.</summary>
public sealed record InspectionJob
{
    /// <summary>Where to write the geometry of a scan or a model.</summary>
    public string? SaveGeometryPath { get; init; }

    /// <summary>Where to write the shifts of a scan's views.</summary>
    public string? SaveShiftsPath { get; init; }

    /// <summary>Reports what was understood of the file to the context. The options apply to a scan.</summary>
    /// <exception cref="InvalidInputException">The file is unusable, or the geometry cannot be written.</exception>
    public void Run(string path, ScanOptions? options, JobContext context)
    {
        bool isModel = path.EndsIn(".safetensors")
            || (ModelFile.BundledNames.Contains(path) && !Path.Exists(path))
            || File.Exists(Path.Combine(path, ModelFile.NameInFolder));
        if (!isModel && !path.EndsIn(".json", ".dcm", ".nii", ".nii.gz"))
        {
            InspectScanOrImages(path, options, context);
            return;
        }

        GivenOptions.Refuse(this, "applies to a scan, and this is none", nameof(SaveShiftsPath));
        GivenOptions.Refuse(options, "applies to a scan, and this is none", _ => true);
        if (isModel)
        {
            StoredModel model = ModelFile.Find(path);
            context.Tell(model.Findings);
            Save(model.Acquisition is { } scanner ? new(scanner, Volume: null, StatesKind: true) : null, model.Source, context);
        }
        else if (path.EndsIn(".json"))
        {
            GeometryContents file = GeometryFile.ReadAny(path);
            context.Tell(file.Describe());
            Save(file, path, context);
        }
        else
        {
            context.Tell(context.OpenImages(path).Findings);
            Save(null, path, context);
        }
    }

    private void InspectScanOrImages(string path, ScanOptions? options, JobContext context)
    {
        Scan scan;
        try
        {
            scan = context.Open(path, options, check: true);
        }
        catch (InvalidInputException) when (MayBeImages() && TellImages())
        {
            Save(null, path, context);
            return;
        }

        using (scan)
        {
            ConsistencyCheck check = scan.Check(context.Cancellation);
            context.Tell(check.Findings, check.Warnings);
            if (SaveGeometryPath is not null)
                scan.SaveGeometry(SaveGeometryPath);
            if (SaveShiftsPath is not null)
                scan.SaveShifts(SaveShiftsPath);
            context.Give(scan);
        }

        // The pictures beside a scanner's file are its projections, whatever is wrong with them.
        bool MayBeImages() => Directory.Exists(path) ? FileFormats.ScannerFilesIn(path) is [] : !Path.HasExtension(path);

        // DICOM often has no extension. If it is not that either, the scan's message is the more useful.
        bool TellImages()
        {
            try
            {
                context.Tell(context.OpenImages(path).Findings);
                return true;
            }
            catch (InvalidInputException)
            {
                return false;
            }
        }
    }

    private void Save(GeometryContents? geometry, string source, JobContext context)
    {
        context.Give(geometry);
        if (SaveGeometryPath is null)
            return;
        OutputGuard.RequireApart(SaveGeometryPath, source);
        GeometryFile.Write(
            SaveGeometryPath,
            geometry ?? throw new InvalidInputException(
                source, "It has no geometry.", "Leave out InspectionJob.SaveGeometryPath."));
    }
}
