using System.Reflection;

namespace LearnedGradient.IO;

/// <summary>Looks at a record of options, in which null and false stand for left out.</summary>
internal static class GivenOptions
{
    /// <summary>The properties that were set, in the order of their declaration.</summary>
    public static IEnumerable<PropertyInfo> Of(object? options) =>
        options?.GetType().GetProperties().OrderBy(property => property.MetadataToken)
            .Where(property => property.GetValue(options) is not (null or false)) ?? [];

    public static string Describe(object options) =>
        string.Join(
            ", ",
            Of(options).Select(option => FormattableString.Invariant($"{option.Name} = {option.GetValue(options)}")));

    public static string Name(PropertyInfo option) => $"{option.DeclaringType!.Name}.{option.Name}";

    /// <summary>Refuses options that would be ignored.</summary>
    public static void Refuse(object? options, string reason, Func<string, bool> isIgnored)
    {
        if (Of(options).FirstOrDefault(option => isIgnored(option.Name)) is { } given)
            throw new ArgumentException($"{Name(given)} {reason}. Leave it out.");
    }

    public static void Refuse(object? options, string reason, params string[] names) => Refuse(options, reason, names.Contains);
}
