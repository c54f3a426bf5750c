package cli

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/throng-emu/throng/internal/spec"
)

// completeSetting offers a shell the values of a scenario's flag.
func completeSetting(field spec.Field) cobra.CompletionFunc {
	return func(_ *cobra.Command, _ []string, typed string) ([]string, cobra.ShellCompDirective) {
		for _, t := range append(topics(), protocolTopic()) {
			if t.flag == field.Key {
				return t.complete(typed)
			}
		}
		return field.Choices(), cobra.ShellCompDirectiveNoFileComp
	}
}

// complete offers the names, and after a colon the keys that are not yet given.
func (t topic) complete(typed string) (offers []string, then cobra.ShellCompDirective) {
	name, settings, named := strings.Cut(typed, ":")
	given := strings.Split(settings, ",")
	stem := strings.TrimSuffix(typed, given[len(given)-1])
	offer := func(text, help string) {
		if strings.HasPrefix(text, typed) {
			offers = append(offers, cobra.CompletionWithDesc(text, help))
		}
	}
	for _, c := range t.choices {
		if !named {
			offer(c.Name, c.Summary)
		} else if c.Name == name {
			for _, s := range c.Settings {
				if !slices.ContainsFunc(given, func(g string) bool { return strings.HasPrefix(g, s.Key+"=") }) {
					offer(stem+s.Key+"=", s.Help)
				}
			}
		}
	}
	if len(offers) == 0 && t.takesFile {
		return nil, cobra.ShellCompDirectiveDefault
	}
	// More may follow: a colon after a name, or a value after a key.
	return offers, cobra.ShellCompDirectiveNoFileComp | cobra.ShellCompDirectiveNoSpace
}
