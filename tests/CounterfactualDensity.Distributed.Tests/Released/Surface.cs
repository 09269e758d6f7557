using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace CounterfactualDensity.Distributed.Tests.Released;

/// <summary>The names that users type, listed from the product's own descriptions of itself.</summary>
internal static class Surface
{
    /// <summary>The commands, flags and environment variables of a help page, and its arguments by position.</summary>
    public static IEnumerable<string> OfHelp(string page)
    {
        // Two spaces part an entry from its description.
        var entries = Regex.Matches(page, @"(?m)^  (-\S.*?|[a-z-]+( <\w+>)*)  ").Select(entry => entry.Groups[1].Value);
        var names = entries.SelectMany(entry => entry.Split([' ', ','])).Where(word => Regex.IsMatch(word, "^[a-z-]"));
        var variables = Regex.Matches(page, "CFDENSITY_[A-Z_]+").Select(variable => variable.Value);
        var arguments = Regex.Matches(page, @"(?m)^  <\w+>").Select((_, index) => $"argument {index + 1}");
        return [.. names, .. variables, .. arguments];
    }

    /// <summary>Each key of a JSON schema, like ".models.family", and each word that it offers there.</summary>
    public static IEnumerable<string> OfSchema(JsonNode schema, string key = "")
    {
        if (schema is not JsonObject rules)
            return [];
        var properties = rules["properties"]?.AsObject() ?? [];
        JsonNode?[] words = [rules["const"], .. ListAt(rules, "enum")];
        JsonNode?[] forms = [Referent(rules), rules["items"], .. ListAt(rules, "anyOf", "allOf", "oneOf")];
        return
        [
            key,
            .. words.OfType<JsonNode>().Select(word => $"{key}: {word}"),
            .. forms.OfType<JsonNode>().SelectMany(form => OfSchema(form, key)),
            .. properties.SelectMany(property => OfSchema(property.Value!, $"{key}.{property.Key}")),
        ];
    }

    /// <summary>Each route of an OpenAPI document, with its parameters and the keys of its bodies.</summary>
    public static IEnumerable<string> OfApi(JsonNode document) =>
        document["paths"]!
            .AsObject()
            .SelectMany(path =>
                path.Value!.AsObject().SelectMany(method => OfRoute(method.Value!, $"{method.Key} {path.Key}"))
            );

    private static IEnumerable<string> OfRoute(JsonNode operation, string route) =>
        [
            .. ListAt(operation, "parameters").Select(parameter => $"{route} takes {parameter!["name"]}"),
            .. OfBody(operation["requestBody"], $"{route} takes "),
            .. operation["responses"]!.AsObject().SelectMany(answer => OfBody(answer.Value, $"{route} {answer.Key} ")),
        ];

    private static IEnumerable<string> OfBody(JsonNode? body, string name) =>
        body?["content"]?["application/json"]?["schema"] is { } schema ? OfSchema(schema, name) : [name];

    private static JsonNode? Referent(JsonObject rules) =>
        ((string?)rules["$ref"])?.Split('/').Skip(1).Aggregate(rules.Root, (node, name) => node[name]!);

    private static IEnumerable<JsonNode?> ListAt(JsonNode node, params string[] keys) =>
        keys.SelectMany(key => node[key]?.AsArray() ?? []);
}
