using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;

namespace LearnedGradient.IO;

/// <summary>A <see cref="ModelCard"/> as the metadata of a .safetensors file: a few keys whose values are JSON.</summary>
internal static class ModelMetadata
{
    public const string ModelFormat = "learned-gradient-model";
    public const string CheckpointFormat = "learned-gradient-checkpoint";

    // Version 2 adds the adaptive scheme and its fixed setup, and 3 its neighbours. A file has the first version that holds it.
    private const int Version = 3;

    private const string Setup = "setup";

    /// <summary>
    /// Every setting must be in the file, so that a model never takes its meaning from a default in the code; and none may
    /// be unknown, so that none is ignored.
    /// </summary>
    public static JsonSerializerOptions Json { get; } = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.CamelCase,
        UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow,
        RespectNullableAnnotations = true,
        AllowOutOfOrderMetadataProperties = true,
        TypeInfoResolver = new DefaultJsonTypeInfoResolver { Modifiers = { RequireAllProperties, NameSchemes } },
    };

    public static Dictionary<string, string> Encode(ModelCard card, string format) => new(Encode(card.Setup))
    {
        ["format"] = format,
        ["version"] = $"{card.Architecture.FormatVersion}",
        ["architecture"] = JsonSerializer.Serialize(card.Architecture, Json),
        ["geometry"] = card.Acquisition is null ? "null" : GeometryFile.ToJson(card.Acquisition).ToJsonString(),
        ["weights"] = JsonSerializer.Serialize(card.Weights, Json),
        ["trainingData"] = JsonSerializer.Serialize(card.TrainingData, Json),
        ["provenance"] = JsonSerializer.Serialize(card.Provenance, Json),
    };

    public static ModelCard Decode(IReadOnlyDictionary<string, string> metadata, string path)
    {
        if (metadata.GetValueOrDefault("format") is not (ModelFormat or CheckpointFormat))
        {
            throw new InvalidInputException(
                path, "This is not a LearnedGradient model.", "Give a model that was trained or imported with it.");
        }
        if (Read<int>(metadata, "version", path) is var version and (< 1 or > Version))
        {
            throw new InvalidInputException(
                path, $"The format version is {version}, but this program reads 1 to {Version}.", "Update LearnedGradient.");
        }

        JsonElement geometry = Read<JsonElement>(metadata, "geometry", path);
        var card = new ModelCard(
            Read<Architecture>(metadata, "architecture", path) ?? throw Damaged(path, "it has no architecture"),
            geometry.ValueKind == JsonValueKind.Null ? null : GeometryFile.FromJson(geometry, path),
            Read<ProblemWeights>(metadata, "weights", path))
        {
            TrainingData = Read<DataStatistics>(metadata, "trainingData", path),
            Provenance = Read<Dictionary<string, string>>(metadata, "provenance", path) ?? [],
        };
        return !metadata.ContainsKey(Setup) ? card
            : card is { Architecture: AdaptiveDescent, Acquisition: null } && Read<StoredSetup>(metadata, Setup, path) is { } kept
                ? card with { Setup = kept.Value }
            : throw Damaged(path, $"its \"{Setup}\" does not go with its scheme");
    }

    public static T? Read<T>(IReadOnlyDictionary<string, string> metadata, string key, string path)
    {
        try
        {
            return JsonSerializer.Deserialize<T>(
                metadata.GetValueOrDefault(key) ?? throw Damaged(path, $"it has no \"{key}\""), Json);
        }
        catch (Exception error) when (error is JsonException or ArgumentException or NotSupportedException)
        {
            throw Damaged(path, $"its \"{key}\" is not valid ({error.Message.TrimEnd('.')})");
        }
    }

    public static InvalidInputException Damaged(string path, string cause) =>
        new(path, $"The file is damaged: {cause}.", "Copy it again, or train it anew.");

    private static Dictionary<string, string> Encode(FixedSetup? setup) => setup is null ? [] : new()
    {
        [Setup] = JsonSerializer.Serialize(
            new StoredSetup(setup.Image.Rows, setup.Image.Columns, setup.Image.PixelSize, setup.Attenuation, setup.Hardening),
            Json),
    };

    private static void RequireAllProperties(JsonTypeInfo type)
    {
        foreach (JsonPropertyInfo property in type.Properties.ToList())
        {
            if (property.Set is null)
                type.Properties.Remove(property);
            else if (type.Type == typeof(AdaptiveDescent) && property.Name == "neighbours") // Version 2 does not know it.
                property.ShouldSerialize = (_, count) => count is not 0;
            else
                property.IsRequired = true;
        }
    }

    private static void NameSchemes(JsonTypeInfo type)
    {
        if (type.Type != typeof(Architecture))
            return;

        type.PolymorphismOptions = new JsonPolymorphismOptions
        {
            TypeDiscriminatorPropertyName = "scheme",
            DerivedTypes =
            {
                new(typeof(LearnedGradientDescent), "gradient"),
                new(typeof(LearnedPrimalDual), "primal-dual"),
                new(typeof(MultiscaleDescent), "multiscale"),
                new(typeof(AdaptiveDescent), "adaptive"),
            },
        };
    }

    private sealed record StoredSetup(int Rows, int Columns, double PixelSize, double Attenuation, double Hardening)
    {
        public FixedSetup Value { get; } = new(new ImageGrid(Rows, Columns, PixelSize), Attenuation, Hardening);
    }
}
