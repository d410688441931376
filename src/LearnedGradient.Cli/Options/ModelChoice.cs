namespace LearnedGradient.Cli;

/// <summary>Picks the model for some data: a bundled one made for them, or else the general one.</summary>
internal static class ModelChoice
{
    public const string General = "general";

    private static readonly string[] SpecialistNames = ["ellipses", "heads"];

    public static Option<string?> Option() => Flag.Of<string?>(
        "--model",
        "NAME|FILE",
        $"A model file, or one of {string.Join(", ", ModelFile.BundledNames)} [default: the one that fits]");

    public static StoredModel? Named(string? name)
    {
        if (ModelFile.BundledNames.Contains(name) && File.Exists(Path.Combine(name!, ModelFile.NameInFolder)))
            Messages.Warning($"Using the bundled model {name}. For the folder of that name, write ./{name}.");
        return name is null ? null : ModelFile.Find(name);
    }

    /// <summary>The file that a name stands for, unless it is bundled.</summary>
    public static string? FileOf(string? name) => Directory.Exists(name) ? Path.Combine(name, ModelFile.NameInFolder) : name;

    public static IEnumerable<StoredModel> Specialists() =>
        SpecialistNames.Intersect(ModelFile.BundledNames).Select(ModelFile.Find);

    /// <summary>The user's model or else the best bundled one, with a warning if it does not suit the sample sinogram.</summary>
    public static StoredModel For(StoredModel? named, Acquisition acquisition, Tensor sample)
    {
        var data = DataStatistics.Of(acquisition, sample.unsqueeze(0));
        StoredModel chosen = named ?? BestBundled(acquisition, data);
        if (chosen.Card.Mismatch(acquisition, data) is { } mismatch)
        {
            string other = chosen.Card.Acquisition is null ? "--method tv" : $"--model {General}";
            Messages.Warning($"The model {chosen.Source} may do badly here: {mismatch}. Try {other}, or lgd train --like.");
        }

        return chosen;
    }

    public static Model Load(this StoredModel stored, Device device)
    {
        Model model = stored.Load();
        model.Scheme.to(device);
        return model;
    }

    private static StoredModel BestBundled(Acquisition acquisition, DataStatistics data)
    {
        foreach (StoredModel specialist in Specialists().Where(model => model.Card.Fits(acquisition)))
        {
            if (specialist.Card.Mismatch(acquisition, data) is not { } mismatch)
                return specialist;
            Messages.Note($"The model {specialist.Source} fits the geometry, but {mismatch}.");
        }

        return ModelFile.Find(General);
    }
}
